// Decodes stored values. What ctrace had to spell as Raw gets its original kind back.
#pragma once
#include "reader/decode/decoding.h"

__attribute__((returns_nonnull)) const struct value *decode_value(struct decoding *decoding,
                                                                  const struct json_node *node);

// Without an `at` of its own, it gets this address, which stack_carry_addresses() replaces.
#define ADDRESS_AS_BEFORE UINT64_MAX
struct variable decode_variable(struct decoding *decoding, const struct json_node *payload);

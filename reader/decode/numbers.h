// The spellings of integers and floats.
#pragma once
#include "reader/decode/decoding.h"

// Each of these two fills in the kind and the payload of `value`.

void decode_integer(struct decoding *decoding, const struct json_node *number, struct value *value);
void decode_base64_integer(struct decoding *decoding, const struct json_node *string,
                           struct value *value);

bool is_float_text(const char *text, size_t size);

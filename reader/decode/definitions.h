// The trace's four tables of ids, as entries of the catalog.
#pragma once
#include "reader/decode/decoding.h"

void define_path(struct decoding *decoding, const struct json_node *payload);
void define_name(struct decoding *decoding, const struct json_node *payload);
void define_function(struct decoding *decoding, const struct json_node *payload);
void define_type(struct decoding *decoding, const struct json_node *payload);

const struct source_file *defined_file(struct decoding *decoding, uint64_t id);
const struct function *defined_function(struct decoding *decoding, uint64_t id);
const struct name *defined_name(struct decoding *decoding, uint64_t id);
__attribute__((returns_nonnull)) const struct type *defined_type(struct decoding *decoding,
                                                                 uint64_t id);

// A struct that stands for `type`. Its fields are numbered, unless the only one has a `label`.
const struct type *made_up_struct(struct decoding *decoding, const struct type *type,
                                  uint32_t field_count, const char *label);

// Numbers and enums from their bytes. These fill in all of a value but its type.
#pragma once
#include "model/value.h"
#include "values/types/debug_type.h"

// `bytes` holds type->size of them. Text goes into the arena.
void scalar_read(struct arena *arena, const struct debug_type *type, const uint8_t *bytes,
                 struct value *out);
void scalar_read_bits(struct arena *arena, const struct debug_member *member, const uint8_t *bytes,
                      struct value *out);

// Writes the character as UTF-8, and returns its size: 0 if there is no such character.
uint32_t character_text(uint32_t code, char text[4]);
// `text` must outlive the value.
void value_set_absent(struct value *out, enum absence absence, const char *text);
void value_set_text(struct value *out, enum value_kind kind, const char *text);

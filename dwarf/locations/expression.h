// Translates the bytes of a DWARF expression into the operations of location.h.
#pragma once
#include "base/arena.h"
#include "dwarf/data/location.h"
#include "dwarf/elf/byte_reader.h"

// Sets the parts of *ret, which live in `arena` and `code`. False if the location is empty,
// or uses an operation that is not understood.
bool expression_translate(struct arena *arena, struct bytes code, struct bytes addresses,
                          struct location *ret);

// The same for an expression that may refer to DIEs.
struct unit;
bool expression_translate_in(struct unit *unit, struct bytes code, struct location *ret);

// Whether the code is just an address, or just an offset among thread-local variables.
bool expression_is_static(struct bytes code, struct bytes addresses, uint64_t *address,
                          bool *is_thread_local);

// `expression` with one more operation.
struct expression expression_then(struct arena *arena, struct expression expression,
                                  enum operation_kind kind, uint64_t operand);

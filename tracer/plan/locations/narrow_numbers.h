// gcc and clang describe `x / 2` or `x >> 1` of an int as if its register held it in 64 bits, which
// is wrong for negative numbers and for garbage in the upper half. Nothing says how wide the
// numbers really are, but how the result is used can rule narrow ones out.
#pragma once
#include "tracer/probe/tables.h"

#include <stddef.h>

enum { NARROWEST_NUMBER = 8, WIDEST_NUMBER = 64 };

// Whether the last operation of a program so far may not mean what it says.
bool operation_is_doubtful(const struct table_operation *program, size_t count, bool is_from_gcc);

// For a whole program, in which such operations have a `least_width`. Raises that as far as it can,
// and lowers their `used_bits`.
void narrow_numbers_find(struct table_operation *program, size_t count);

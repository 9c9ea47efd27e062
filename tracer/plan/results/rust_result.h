// Where rustc puts a result. Its convention is not specified, so this knows only the cases that
// follow from how LLVM returns scalars, pairs of them, and large values.
#pragma once
#include "dwarf/types/debug_type.h"
#include "tracer/cpu/calling_convention.h"

// False if that is not known. Otherwise sets `count` like result_parts(). `sets_second_register`
// tells a pair from the same struct in an `extern "C"` function, of which DWARF says nothing.
bool rust_result_parts(const struct debug_type *type, bool sets_second_register,
                       struct result_part parts[2], size_t *count);

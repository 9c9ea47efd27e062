// The typed arithmetic of DWARF expressions. It never faults; what has no result fails.
#pragma once

#include "tracer/probe/number.h"

bool number_convert(struct typed_number *number, uint32_t type);
// `b` does not count for CODE_ABSOLUTE. It also fails if the operation has a `least_width`, and the
// result depends on what the compiler may have meant.
bool number_combine(struct typed_number *a, const struct table_operation *operation,
                    struct typed_number b);

// The typed arithmetic of DWARF expressions. It never faults; what has no result fails.
#pragma once

#include "tracer/probe/number.h"

struct typed_number number_absolute(struct typed_number number);
bool number_convert(struct typed_number *number, uint32_t type);
bool number_combine(struct typed_number *a, const struct table_operation *operation,
                    struct typed_number b);

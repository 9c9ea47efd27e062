// Floating point in software, so that the program's own registers and flags stay as they are.
#pragma once

#include "tracer/probe/number.h"

// Both round to the nearest, and fail at infinities and NaNs.
bool soft_float_convert(struct typed_number *number, uint32_t type);
bool soft_float_combine(struct typed_number *a, const struct table_operation *operation,
                        struct typed_number b);

// Reports code that should be recorded and cannot be.
#pragma once

#include "tracer/plan/core/plan_types.h"

__attribute__((format(printf, 2, 3))) void plan_warn(const struct plan *plan, const char *format,
                                                     ...);

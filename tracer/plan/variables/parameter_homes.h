// Optimised code describes a parameter that lives in the frame as being there from the entry on,
// although the function has yet to store it.
#pragma once
#include "tracer/plan/core/plan_types.h"

// The parameter itself, or a copy without locations if it may not be in its place at `address`.
const struct debug_variable *parameter_at(const struct function_plan *function,
                                          const struct debug_variable *parameter, uint64_t address);

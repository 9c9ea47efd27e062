// Plans one function, by running the passes over it in order.
#pragma once

#include "tracer/plan/core/plan_types.h"

// Sets only its `body`, if that has not been done yet. Returns whether it has one.
bool plan_read_body(struct plan *plan, struct function_plan *function);

// Reads the function if that has not been done yet. Returns whether it is recorded.
bool plan_function(struct plan *plan, struct function_plan *function);

// Where a function's result is when it returns.
#pragma once
#include "tracer/plan/locations/locate.h"

// Fails where nothing guarantees that the function keeps to the calling convention.
void locator_add_result(struct locator *locator);

// Sets `has_usual_result`, and the `lost_result` of the function and its inlined calls.
void result_plan_function(struct plan *plan, struct function_plan *function);

// Whether registers that hold a result of the one are the same result of the other.
bool results_are_alike(const struct function_plan *a, const struct function_plan *b);

// Where a function has stored its arguments. Before that, their places hold garbage.
#pragma once

#include "tracer/plan/core/plan_types.h"

// Moves the function's `body_start` from its entry to the end of its prologue. Optimised code
// describes its arguments from the first instruction on, so there it stays.
void prologue_find_end(struct function_plan *function);

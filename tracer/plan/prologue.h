// Where a function has stored its arguments. Before that, their places hold garbage.
#pragma once

#include "tracer/plan/plan.h"

// The function's code must have been decoded. Optimised code describes its arguments from the first
// instruction on, so there this is the entry.
uint64_t prologue_end(const struct function_plan *function);

// Sorts out, in one pass, the variables that are plainly set before any step shows them. The search
// of unset.h goes through the whole function for every 64 variables, and is spared most that way.
#pragma once
#include "tracer/plan/frame/frame_use.h"

// For each of the function's slots, whether that is proved. The caller frees it.
bool *initialised_find(const struct function_plan *function);

// A landing pad, a case of a jump table, or a label whose address is taken.
bool is_reached_unseen(const struct function_plan *function, size_t index);

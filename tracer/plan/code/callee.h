// Which function outside the debug information a call goes to.
#pragma once
#include "tracer/plan/core/plan_types.h"

// As module_callee_name(), but also for a call through a register that the straight code before it
// has loaded from an import's slot, as clang does with -fno-plt.
const char *callee_name(const struct function_plan *function, const struct instruction *call);
// Whether the instruction calls a library function that is known not to come back.
bool callee_never_returns(const struct function_plan *function, const struct instruction *at);

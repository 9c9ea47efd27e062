// Decides where a function's hooks are.
#pragma once

#include "tracer/plan/writes/hook.h"

// Sets the function's `hooks`, by address and timing, if the plan watches writes. It needs the
// function's sites, if it has any.
void hooks_plan_function(struct plan *plan, struct function_plan *function);

// A site without a table that stands for the hook's own line.
const struct site *hook_place(struct plan *plan, struct hook *hook);

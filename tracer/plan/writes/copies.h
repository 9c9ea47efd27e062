// Which stores only pass on what a load has fetched. A copy of unset bytes is unset.
#pragma once
#include "tracer/plan/writes/hook.h"

// Sets the source in the table, and what the hook says of it, if the store is such a copy. Where
// the load's base does not last until then, the function's `noted_bases` get one more than that
// register at the load's index.
void copy_find_source(struct plan *plan, struct function_plan *function,
                      const struct instruction *store, struct table_hook *table, struct hook *hook);

// The functions that an --entry is inlined into.
#pragma once

#include "tracer/plan/core/plan_types.h"

// Makes entries of the functions that an --entry is inlined into. That reads all functions of the
// module, so it is done only if an entry has no code of its own there, or may have more.
void plan_find_inlined_entries(struct plan *plan, struct module_plan *module);

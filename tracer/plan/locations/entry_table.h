// What the locations of a function share with the code that plans its struct table_entry.
#pragma once

#include "tracer/plan/core/plan_types.h"

// The list of struct table_argument for a parameter that gcc has removed from the function at
// `callee`. It is made when it is first asked for.
table_ref entry_argument_list(const struct module_plan *module, uint64_t callee,
                              uint64_t parameter);

// The index of that list in the entry; its `count` if it is not there.
unsigned entry_argument_index(const struct table_entry *entry, table_ref list);

// Whether a branch leads back to the function's first instruction.
bool entry_is_looped_to(const struct function_plan *function);

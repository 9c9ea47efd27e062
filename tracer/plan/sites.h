// Finds a planned function's sites, and adds those for frames that are found on a stack.
#pragma once
#include "tracer/plan/core/plan_types.h"

// The first of the sites at `address`, and how many there are.
const struct site *function_sites_at(const struct function_plan *function, uint64_t address,
                                     size_t *count);

// A site that shows the variables of a frame found on a stack, at any instruction. `is_caller`
// says that `address` is a return address. NULL if the tables are full.
const struct site *plan_site_at(struct plan *plan, const struct function_plan *function,
                                uint64_t address, bool is_caller);

// That is for the innermost recorded call there. This is for the inlined call of this depth around
// it, or at depth 0 for the function itself.
const struct site *plan_outer_site_at(struct plan *plan, const struct function_plan *function,
                                      uint64_t address, bool is_caller, uint32_t depth);

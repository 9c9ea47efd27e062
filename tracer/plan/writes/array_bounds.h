// Which local or global array an unoptimised store is meant for, where its instructions prove that.
// Optimised code counts its addresses from anywhere.
#pragma once
#include "tracer/plan/core/plan_types.h"
#include "tracer/probe/hook_tables.h"

// An array, or a struct that holds one.
struct array_bound {
    const char *name;
    uint64_t start, size;
    bool is_local; // `start` then counts from the CFA
};

// NULL if there is no proof.
const struct array_bound *array_bound_of(struct plan *plan, const struct function_plan *function,
                                         const struct instruction *at,
                                         const struct table_store *store);

// The variable that holds an address, if it has a name and an end. Both fail otherwise.
bool array_bound_in_module(struct module_plan *module, uint64_t address, struct array_bound *ret);
// `offset` counts from the CFA of a frame that stands at the site.
bool array_bound_in_frame(const struct site *site, int64_t offset, struct array_bound *ret);

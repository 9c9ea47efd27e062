// Optimised code may keep a variable's new value in a register, and store it lines later or behind
// a loop. This finds such stores, by going back from each.
#pragma once

#include "tracer/plan/placement/drafts.h"
#include "tracer/plan/tables/address_formula.h"

// Before this instruction, from that view on, a store has yet to be made.
struct pending_store {
    uint64_t address;
    uint32_t first_view;
    uint16_t size;
    bool outlasts_calls; // a function may be called before it is made
    const struct address_formula *place;
};

// Sets the function's `pending`. The drafts tell where its statements begin.
void pending_stores_find(struct plan *plan, struct function_plan *function,
                         const draft_list *drafts);

// The first of those at the address, which are in a row; or the next.
const struct pending_store *pending_stores_from(const struct function_plan *function,
                                                uint64_t address);

// Optimised code may keep a variable's new value in a register, and store it lines later or behind
// a loop. The debug information goes on pointing at the memory, which has the old value.
#pragma once

#include "tracer/plan/locations/locate.h"

// `base` is TABLE_ZERO for a global, TABLE_CFA for the frame, or else the register of a pointer.
struct store_target {
    uint8_t base;
    uint32_t size;
    int64_t offset;
    uint64_t slot; // if not 0, the global is counted from the address that lies here
};

// At the sites of this address, from that view on, the store has yet to be made.
struct pending_store {
    uint64_t address;
    uint32_t first_view;
    const struct instruction *store;
    struct store_target place;
};

// The locator has just been given the variable. This takes from it the bytes for which a store is
// pending at the site, or makes it fail.
void pending_stores_withhold(const struct site *site, const struct debug_variable *variable,
                             struct locator *locator);
// Whether a store through this pointer is pending at the site.
bool pending_stores_reach_target(const struct site *site, const struct debug_variable *pointer);

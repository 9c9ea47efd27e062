// The three ways to get a thread to the sites of a function.
#pragma once
#include "tracer/engine/state.h"

enum treatment {
    UNTOUCHED,
    ENTRY_TRAPPED,  // not called yet
    BOUNDS_TRAPPED, // only where its frame begins and ends
    SITES_TRAPPED,
    STEPPED, // the ways in are trapped, and threads inside run one instruction at a time
    COPIED,  // the ways in jump to a copy that calls the probe
};

struct engine {
    bool uses_rings;
    // Makes every site of the function yield snapshots. Returns false if it cannot.
    bool (*arm)(struct space *space, struct module *module, const struct function_plan *function);
};

static inline bool space_sees_writes(const struct space *space)
{
    return space->tracer->options.plan.watches_writes && space->engine->uses_rings;
}

// Compares the tracked memory of a stopped process with what the log has of it.
#pragma once
#include "tracer/record/memory/state.h"

enum scan_kind {
    SCAN_ENTERING, // the log has been fed by snapshots so far
    SCAN_CATCHING_UP,
    SCAN_CHECKING, // nothing can have changed
};

// About how many nanoseconds it takes. It is computed and not measured, so that runs repeat.
int64_t scan_cost(const struct tracker *tracker, enum scan_kind kind);

// `entered` is the site of a frame that begins and is not among the thread's yet, or NULL.
void scan_memory(struct tracker *tracker, const struct running *running, enum scan_kind kind,
                 const struct site *entered);

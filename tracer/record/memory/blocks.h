// Keeps the map of the heap, and logs what becomes of the blocks and their bytes.
#pragma once
#include "tracer/record/memory/state.h"

// As tracker_block().
const struct memory_error *blocks_take_change(struct tracker *tracker,
                                              const struct running *running,
                                              enum heap_change change, struct region_answer answer);

// As tracker_remapped().
void blocks_take_remapping(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t end,
                           enum remapping how);

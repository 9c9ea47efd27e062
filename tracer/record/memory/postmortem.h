// What the tracker knows about a crash, while the process still stands there.
#pragma once
#include "tracer/record/memory/tracker.h"

// Adds a remark if the freed block at the address is not the first to have been freed there.
void postmortem_add_doubt(struct tracker *tracker, uint64_t address, struct buffer *text);

// A pointer in a heap block that nothing has written.
struct unset_pointer {
    const char *member; // NULL if it is none, or has no name
    const struct site *made;
};

// Finds the unset pointer that has this value. Fails if there is none, or several that differ.
bool postmortem_find_unset(struct tracker *tracker, uint64_t value, struct unset_pointer *ret);

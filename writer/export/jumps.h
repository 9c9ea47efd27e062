// Finds which exception has ended a call that was abandoned.
#pragma once

#include "base/vector.h"
#include "model/thrown.h"

#include <stddef.h>

// The exceptions of one thread that may be under way. Set the first three members.
struct jumps {
    uint32_t thread;
    const struct thrown *next, *end; // of all threads, in order; both NULL if there are none
    VECTOR(const struct thrown *) open;
};

// Both are for the end of a call that began at step `called_at`. `step` is the thread's latest.
void jumps_note_return(struct jumps *jumps, uint64_t called_at, uint64_t step);
// NULL if no exception is known to have been thrown in it.
const struct thrown *jumps_find(struct jumps *jumps, uint64_t called_at, uint64_t step);
void jumps_free(struct jumps *jumps);

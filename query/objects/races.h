// Finds writes of two threads to the same bytes that nothing has put in order.
//
// Threads order their writes by a lock or a flag, which is a write to other shared memory, or by a
// library call or by I/O. So two writes race if the run has none of those between them. This misses
// races that have other work in between, and cannot tell an atomic instruction from a plain one.
#pragma once
#include "run/replay.h"

// All zeros is a new one.
struct race_detector {
    // The latest write to shared memory.
    struct readable_range range;
    uint32_t thread; // 0 if there is none
    uint32_t thread_count;
    uint64_t unseen_count;
};

// Call it for each change as the replay carries it out. Returns whether it races with the last
// write.
bool race_detector_take(struct race_detector *self, const struct replay *state,
                        const struct memory_change *change);

// Something has happened by which threads may have waited for each other.
void race_detector_reset(struct race_detector *self);

// The memory that optimised code has yet to store to, over all open frames of all threads.
#pragma once
#include "log/range_list.h"
#include "tracer/plan/snapshot.h"

// All zeros has none.
struct stale_memory {
    VECTOR(struct owed_range {
        struct readable_range range;
        uint64_t cfa;
        uint32_t thread;
        bool outlasts_calls;
    }) owed;
    range_list ranges; // the same, tidy
};

// The thread has reached the snapshot's site.
void stale_memory_visit(struct stale_memory *self, uint32_t thread,
                        const struct snapshot *snapshot);

// The ranges as they would be with this snapshot in place of its frame's latest. The caller frees
// them.
range_list stale_memory_with(const struct stale_memory *self, const struct snapshot *snapshot);

// The thread has no frames any more.
void stale_memory_leave(struct stale_memory *self, uint32_t thread);
void stale_memory_free(struct stale_memory *self);

// Whether a space's allocator is watched, and whether ctrace knows all of its blocks. After a
// change, the caller has to call survey_update().
#pragma once
#include "tracer/engine/state/state.h"

// The allocator has been found, whether or not it can be watched.
void heap_status_prepare(struct space *space);

// The allocator has just been patched or restored, so the blocks that were known are out of date.
void heap_status_set_watched(struct space *space, bool is_watched);

// The heap can never be watched again.
void heap_status_fail(struct space *space);

// Blocks have been made or freed unseen.
void heap_status_lose_blocks(struct space *space);

// The thread has made or freed this block. Returns whether that changes the status.
bool heap_status_note_block(const struct thread *thread, uint64_t start);

// The table of blocks is gone, and everything has to be prepared anew.
void heap_status_reset(struct space *space);

static inline bool heap_is_known(const struct heap_status *heap)
{
    return heap->phase == HEAP_WATCHED && !heap->has_failed;
}

#include "tracer/engine/memory/heap_status.h"

#include "base/assertion.h"

void heap_status_prepare(struct space *space)
{
    space->heap.phase = HEAP_UNWATCHED;
}

void heap_status_set_watched(struct space *space, bool is_watched)
{
    struct heap_status *heap = &space->heap;
    ASSERT(heap->phase != HEAP_UNPREPARED);
    heap->phase = is_watched ? HEAP_WATCHED : HEAP_UNWATCHED;
    heap->has_missed_blocks |=
        !is_watched || space->mode.is_late ||
        space->mapped.program_break > PAGE_ROUNDED(space->mapped.first_break);
    heap->losses++;
}

void heap_status_fail(struct space *space)
{
    space->heap.has_failed = true;
}

void heap_status_lose_blocks(struct space *space)
{
    space->heap.has_missed_blocks = true;
    space->heap.losses++;
}

// The heap starts at the first block, since a static program has its thread-local variables below.
bool heap_status_note_block(const struct thread *thread, uint64_t start)
{
    struct space *space = thread->space;
    bool is_first = !space->heap.first_block && start >= space->mapped.first_break &&
                    start < space->mapped.program_break;
    // Each process that shares the space has its own list of blocks, and the others now lack one.
    bool is_shared = thread->process->thread_count != space->threads.count;
    if (is_first)
        space->heap.first_block = start;
    if (is_shared)
        heap_status_lose_blocks(space);
    return is_first || is_shared;
}

void heap_status_reset(struct space *space)
{
    space->heap =
        (struct heap_status){ .has_missed_blocks = true, .losses = space->heap.losses + 1 };
}

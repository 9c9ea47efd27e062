// The probe's end of a thread's ring.
#pragma once
#include "abi/probe.h"
#include "tracer/probe/thread_block.h"

static inline uint8_t *ring_of(struct thread_block *block)
{
    return (uint8_t *)block + THREAD_BLOCK_SIZE;
}

static inline struct thread_notes *notes_beside(struct thread_block *block)
{
    return (struct thread_notes *)((uint8_t *)block - NOTES_DISTANCE);
}

// An initialiser would clear the whole struct, which is slow.
static inline void begin_capture(struct capture *capture, struct thread_block *block,
                                 struct probe_frame *frame, uint64_t limit)
{
    capture->walker.tables = (const uint8_t *)block->tables;
    capture->walker.ranges = *(const struct readable_ranges *const volatile *)block->ranges;
    capture->walker.stack_pointer = frame->registers[STACK_POINTER];
    capture->walker.read = NULL;
    capture->walker.extent = NULL;
    capture->walker.next = ring_of(block) + block->head;
    capture->walker.end = ring_of(block) + (limit > block->head ? limit : block->head);
    capture->walker.overflowed = false;
    capture->registers = frame->registers;
    capture->flags = frame->flags;
    capture->notes = notes_beside(block);
}

// The record, which may be empty, reaches from the head to `end`. Returns the new head. Taking a
// ticket is slow, so a record that no other thread can depend on has 0, and follows the one before.
static inline int64_t end_record(struct thread_block *block, const uint8_t *end, bool is_private)
{
    enum { CACHE_LINE = 64, PREFETCH_DISTANCE = 2048 };
    struct record_header *header = (struct record_header *)(ring_of(block) + block->head);
    // The tracer was the last to touch the ring's memory, probably from another processor.
    for (const uint8_t *written = (uint8_t *)header; written < end; written += CACHE_LINE)
        prefetch_for_writing(written + PREFETCH_DISTANCE);
    if (block->tickets && end > (uint8_t *)header)
        header->ticket =
            is_private ? 0 : __atomic_fetch_add((uint64_t *)block->tickets, 1, __ATOMIC_SEQ_CST);
    return end - ring_of(block);
}

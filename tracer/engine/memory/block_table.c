#include "tracer/engine/memory/block_table.h"

#include "base/alloc.h"
#include "tracer/engine/memory/limits.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/regions.h"
#include "tracer/engine/snapshots.h"
#include "tracer/probe/blocks.h"

#include <sys/mman.h>

enum { CHUNKS_AT_ONCE = 16, SHARE_OF_LIMIT = 64 };

static uint64_t size_with(uint64_t chunks)
{
    return chunk_address(DIRECTORY_SIZE, chunks);
}

// The program cannot write the directory, by which the probe finds where to write.
bool block_table_open(struct thread *thread)
{
    struct heap_watch *heap = &thread->space->heap;
    if (heap->blocks)
        return true;
    uint64_t start = region_reserve(thread->space, size_with(MOST_CHUNKS));
    if (!region_map_at(thread, start, DIRECTORY_SIZE, PROT_READ))
        return false;
    if (region_map_at(thread, start + DIRECTORY_SIZE, BLOCKS_HEADER_SIZE, PROT_READ | PROT_WRITE))
        heap->blocks = start + DIRECTORY_SIZE;
    else
        region_unmap(thread, start, DIRECTORY_SIZE);
    return heap->blocks;
}

void block_table_unmap(struct thread *thread)
{
    struct heap_watch *heap = &thread->space->heap;
    if (heap->blocks)
        region_unmap(thread, heap->blocks - DIRECTORY_SIZE, size_with(heap->mapped_chunks));
    heap->blocks = 0;
}

// The table counts against the program's limits, and must not take what the program needs.
static bool fits_limits(const struct thread *thread, uint64_t chunks)
{
    struct soft_limit space = limits_read(thread, LIMIT_ON_SIZE);
    struct soft_limit data = limits_read(thread, LIMIT_ON_DATA);
    return chunks == CHUNKS_AT_ONCE ||
           size_with(chunks) <= MIN(space.believed, data.believed) / SHARE_OF_LIMIT;
}

// The program's own seccomp filter might answer a call of ctrace's by killing it.
static bool make_room(struct thread *thread)
{
    struct heap_watch *heap = &thread->space->heap;
    if (heap->keys.count < heap->mapped_chunks)
        return true;
    if (heap->mapped_chunks == MOST_CHUNKS || thread->space->is_filtered ||
        !fits_limits(thread, heap->mapped_chunks + CHUNKS_AT_ONCE) ||
        !region_map_at(thread, chunk_address(heap->blocks, heap->mapped_chunks),
                       (uint64_t)CHUNKS_AT_ONCE * CHUNK_SIZE, PROT_READ | PROT_WRITE))
        return false;
    heap->mapped_chunks += CHUNKS_AT_ONCE;
    return true;
}

void block_table_add_chunk(struct thread *thread, const struct capture_need *need)
{
    struct space *space = thread->space;
    struct heap_watch *heap = &space->heap;
    uint64_t key = need->detail, entry = key << DIRECTORY_BITS | (heap->keys.count + 1);
    heap->levels |= 1U << chunk_level(key);
    if (make_room(thread) &&
        memory_write(&space->memory, heap->blocks + offsetof(struct blocks_header, levels),
                     &heap->levels, sizeof(heap->levels)) &&
        memory_write(&space->memory, need->address, &entry, sizeof(entry))) {
        vector_push(&heap->keys, key);
        return;
    }
    heap->has_failed = true;
    survey_update(space);
}

void block_table_forget(struct thread *thread, uint64_t start, uint64_t end)
{
    if (!thread->space->notes.blocks || start >= end)
        return;
    struct capture capture = snapshot_capture(thread);
    vector_each(key, &thread->space->heap.keys)
        blocks_forget(&capture, *key, start, end);
}

void block_table_forget_all(struct thread *thread)
{
    struct capture capture = snapshot_capture(thread);
    blocks_forget_all(&capture);
}

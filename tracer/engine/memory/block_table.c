#include "tracer/engine/memory/block_table.h"

#include "base/alloc.h"
#include "tracer/engine/access/limits.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/memory/heap_status.h"
#include "tracer/engine/memory/surveys.h"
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
    struct block_table *table = &thread->space->block_table;
    if (table->address)
        return true;
    uint64_t start = region_reserve(thread->space, size_with(MOST_CHUNKS));
    if (!region_map_at(thread, start, DIRECTORY_SIZE, PROT_READ))
        return false;
    if (region_map_at(thread, start + DIRECTORY_SIZE, BLOCKS_HEADER_SIZE, PROT_READ | PROT_WRITE))
        table->address = start + DIRECTORY_SIZE;
    else
        region_unmap(thread, start, DIRECTORY_SIZE);
    return table->address;
}

void block_table_unmap(struct thread *thread)
{
    struct block_table *table = &thread->space->block_table;
    if (table->address)
        region_unmap(thread, table->address - DIRECTORY_SIZE, size_with(table->mapped_chunks));
    table->address = 0;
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
    struct block_table *table = &thread->space->block_table;
    if (table->keys.count < table->mapped_chunks)
        return true;
    if (table->mapped_chunks == MOST_CHUNKS || thread->space->injection.is_filtered ||
        !fits_limits(thread, table->mapped_chunks + CHUNKS_AT_ONCE) ||
        !region_map_at(thread, chunk_address(table->address, table->mapped_chunks),
                       (uint64_t)CHUNKS_AT_ONCE * CHUNK_SIZE, PROT_READ | PROT_WRITE))
        return false;
    table->mapped_chunks += CHUNKS_AT_ONCE;
    return true;
}

void block_table_add_chunk(struct thread *thread, const struct capture_need *need)
{
    struct space *space = thread->space;
    struct block_table *table = &space->block_table;
    uint64_t key = need->detail, entry = key << DIRECTORY_BITS | (table->keys.count + 1);
    table->levels |= 1U << chunk_level(key);
    if (make_room(thread) &&
        memory_write(&space->memory, table->address + offsetof(struct blocks_header, levels),
                     &table->levels, sizeof(table->levels)) &&
        memory_write(&space->memory, need->address, &entry, sizeof(entry))) {
        vector_push(&table->keys, key);
        return;
    }
    heap_status_fail(space);
    survey_update(space);
}

struct block_table block_table_clone(const struct block_table *parent)
{
    struct block_table table = { .address = parent->address,
                                 .levels = parent->levels,
                                 .mapped_chunks = parent->mapped_chunks };
    vector_each(key, &parent->keys)
        vector_push(&table.keys, *key);
    return table;
}

void block_table_free(struct space *space)
{
    vector_free(&space->block_table.keys);
    space->block_table = (struct block_table){ 0 };
}

#include "tracer/engine/capture/rings.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/capture/snapshots.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/plan/core/warning.h"

#include <sys/mman.h>
#include <sys/syscall.h>

// Memory stays flat with many threads or processes: only a few can be running at full speed.
enum {
    LARGE_RINGS = 3,
    LARGE_RING = 2 << 20,
    MEDIUM_RINGS = 32,
    MEDIUM_RING = 256 << 10,
    SMALL_RING = 32 << 10
};

// Where the first ring of a space keeps the counter of tickets.
enum { TICKETS_OFFSET = THREAD_BLOCK_SIZE / 2 };

enum { BLOCK_OFFSET = NOTES_DISTANCE };

struct ring {
    struct shared_memory memory;
    uint64_t address; // of its thread block, in the program
    uint64_t size, tail;
    uint64_t base;         // of the half that the probe writes to
    uint64_t backlog_end;  // if not 0, the records up to here in the other half come first
    struct thread *thread; // NULL while it is spare
    uint64_t head, ticket; // as of the present drain
};

static struct thread_block *block_of(const struct ring *ring)
{
    return (struct thread_block *)((uint8_t *)ring->memory.bytes + BLOCK_OFFSET);
}

const struct thread_block *ring_block(const struct ring *ring)
{
    return block_of(ring);
}

static bool share_tables(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->rings.tables)
        space->rings.tables = region_map_shared(thread, &space->tracer->tables, true);
    if (space->rings.tables && !space->readable.published)
        readable_publish_at(space, region_map(thread, READABLE_PUBLISHED_SIZE, PROT_READ));
    return space->readable.published;
}

static struct ring *add_ring(struct thread *thread)
{
    struct space *space = thread->space;
    size_t count = space->tracer->rings.count;
    uint64_t size = count < LARGE_RINGS    ? LARGE_RING
                    : count < MEDIUM_RINGS ? MEDIUM_RING
                                           : SMALL_RING;
    struct shared_memory memory = shared_memory_create(BLOCK_OFFSET + THREAD_BLOCK_SIZE + size);
    uint64_t address = region_map_shared(thread, &memory, false);
    if (!address) {
        shared_memory_destroy(&memory);
        return NULL;
    }
    thread_inject(thread, &(struct injected_call){
                              SYS_madvise, .arguments = { address, memory.size, MADV_DONTFORK } });
    struct ring *ring = NEW(struct ring);
    *ring = (struct ring){ .memory = memory, .address = address + BLOCK_OFFSET, .size = size };
    vector_push(&space->rings.list, ring);
    space->tracer->rings.count++;
    return ring;
}

static struct ring *spare_ring(const struct space *space)
{
    vector_each(ring, &space->rings.list)
        if (!(*ring)->thread)
            return *ring;
    return NULL;
}

bool rings_equip(struct thread *thread)
{
    struct space *space = thread->space;
    bool uses_rings = space->mode.engine->uses_rings && space->mode.watch != WATCH_NOTHING;
    if (thread->ring && !uses_rings) {
        if (registers_block(task_registers(&thread->task)) == thread->ring->address)
            registers_set_block(task_change_registers(&thread->task), 0);
        rings_release(thread);
    }
    if (thread->ring) // the program may have set that register while ctrace was not looking
        return registers_block(task_registers(&thread->task)) == thread->ring->address;
    if (!uses_rings || !space_is_patched(space) || space->mode.watch != WATCH_ALL)
        return true;
    if (registers_block(task_registers(&thread->task)) || !share_tables(thread))
        return false;
    thread->ring = spare_ring(space);
    if (!thread->ring)
        thread->ring = add_ring(thread);
    if (!thread->ring)
        return false;
    thread->ring->thread = thread;
    notes_move_to_ring(thread, thread->ring->memory.bytes);
    thread->ring->tail = block_of(thread->ring)->head = thread->ring->base;
    registers_set_block(task_change_registers(&thread->task), thread->ring->address);
    // Some kernels ignore a write to that register.
    return registers_block(task_accepted_registers(&thread->task)) == thread->ring->address;
}

void rings_release(struct thread *thread)
{
    if (!thread->ring)
        return;
    ASSERT(thread->ring->thread == thread);
    notes_move_from_ring(thread);
    thread->ring->thread = NULL;
    thread->ring = NULL;
}

bool rings_have_backlog(const struct thread *thread)
{
    return thread->ring && thread->ring->tail != block_of(thread->ring)->head;
}

bool rings_can_turn(const struct thread *thread)
{
    const struct ring *ring = thread->ring;
    return ring && !ring->backlog_end && block_of(ring)->head - ring->base > ring->size / 4;
}

void rings_rewind(struct thread *thread)
{
    struct ring *ring = thread->ring;
    const struct space *space = thread->space;
    if (!ring)
        return;
    bool is_shared = space->stdout_watch.is_shared;
    uint64_t seen = space->stdout_watch.seen;
    if (rings_have_backlog(thread)) {
        seen = block_of(ring)->stdout_seen;
        ring->backlog_end = MIN(block_of(ring)->head, ring->size);
        ring->base ^= ring->size / 2;
    } else {
        ring->tail = ring->base;
    }
    *block_of(ring) = (struct thread_block){
        .self = ring->address,
        .tables = space->rings.tables,
        .ranges = space->readable.published,
        .tickets = is_shared ? space->rings.list.items[0]->address + TICKETS_OFFSET : 0,
        .stdout_file = stdout_watch_sampled_file(space),
        .stdout_seen = seen,
        .shared_stdout = is_shared ? space->stdout_watch.file : 0,
        // Without room, the thread stops at its next site.
        .limit = ring->base + (thread->printing.owes_sample ? 0 : ring->size / 2 - HOOK_SLACK),
        .head = ring->base,
    };
}

static const uint8_t *next_record(const struct ring *ring)
{
    return (const uint8_t *)block_of(ring) + THREAD_BLOCK_SIZE + ring->tail;
}

static uint64_t end_of_records(const struct ring *ring)
{
    return ring->backlog_end ? ring->backlog_end : ring->head;
}

static bool has_record(struct ring *ring)
{
    if (ring->backlog_end && ring->tail + sizeof(struct record_header) > ring->backlog_end) {
        ring->backlog_end = 0;
        ring->tail = ring->base;
    }
    ring->ticket = UINT64_MAX;
    if (ring->tail + sizeof(struct record_header) > end_of_records(ring))
        return false;
    ring->ticket = ((const struct record_header *)next_record(ring))->ticket;
    return true;
}

// Emits the ring's records as long as their tickets are below the limit.
static size_t drain_ring(struct ring *ring, uint64_t limit)
{
    size_t total = 0;
    while (has_record(ring) && ring->ticket < limit) {
        size_t left = end_of_records(ring) - ring->tail;
        size_t size =
            snapshot_emit(ring->thread, (struct record_series){ next_record(ring), left, limit });
        if (!size)
            plan_warn(ring->thread->space->tracer->plan,
                      "the program has overwritten memory of ctrace's; some steps are lost");
        ring->tail += size ? size : left;
        total += size ? size : left;
    }
    return total;
}

// Returns 0 once no record is left below the horizon.
static size_t drain_earliest(struct ring **rings, size_t count, uint64_t horizon)
{
    struct ring *earliest = NULL;
    uint64_t limit = horizon;
    for (size_t i = 0; i < count; i++) {
        struct ring *later = rings[i];
        if (later->ticket == UINT64_MAX)
            continue;
        if (!earliest || later->ticket < earliest->ticket) {
            later = earliest;
            earliest = rings[i];
        }
        if (later)
            limit = MIN(limit, later->ticket + 1);
    }
    return earliest ? drain_ring(earliest, limit) : 0;
}

// A record whose ticket is below the horizon was begun before the heads were read, so every record
// that led to it is visible. A later one may depend on a record that is not visible yet.
void rings_drain(struct space *space)
{
    if (!space->rings.list.count)
        return;
    const uint64_t *tickets =
        (const uint64_t *)((uint8_t *)block_of(space->rings.list.items[0]) + TICKETS_OFFSET);
    uint64_t horizon = __atomic_load_n(tickets, __ATOMIC_SEQ_CST);
    space->rings.filled.count = 0;
    vector_each(each, &space->rings.list) {
        struct ring *ring = *each;
        if (!ring->thread)
            continue;
        uint64_t head = __atomic_load_n(&block_of(ring)->head, __ATOMIC_ACQUIRE);
        ring->head = MIN(head, ring->size);
        if (has_record(ring))
            vector_push(&space->rings.filled, ring);
    }
    if (!space->stdout_watch.is_shared)
        horizon = UINT64_MAX;
    size_t total = 0, part;
    while ((part = drain_earliest(space->rings.filled.items, space->rings.filled.count, horizon)))
        total += part;
    // The ring of a stopped thread is about to be rewound, whatever its tickets say.
    vector_each(ring, &space->rings.filled)
        if ((*ring)->thread->run.state == THREAD_STOPPED)
            total += drain_ring(*ring, UINT64_MAX);
    space->tracer->rings.drained_bytes += total;
}

void rings_destroy(struct space *space, struct thread *helper)
{
    vector_each(each, &space->rings.list) {
        struct ring *ring = *each;
        if (ring->thread)
            rings_release(ring->thread);
        if (helper)
            region_unmap(helper, ring->address - BLOCK_OFFSET, ring->memory.size);
        shared_memory_destroy(&ring->memory);
        free(ring);
        space->tracer->rings.count--;
    }
    vector_free(&space->rings.list);
    vector_free(&space->rings.filled);
    if (helper) {
        region_unmap(helper, space->rings.tables, space->tracer->tables.size);
        region_unmap(helper, space->readable.published, READABLE_PUBLISHED_SIZE);
    }
    space->rings.tables = 0;
    readable_publish_at(space, 0);
}

struct space_rings rings_clone(const struct space_rings *parent)
{
    return (struct space_rings){ .tables = parent->tables };
}

// What the probe does once the registers are saved.
#include "abi/probe.h"
#include "tracer/probe/hooks.h"
#include "tracer/probe/thread_block.h"

enum { GIVE_UP = -1, CACHE_LINE = 64, PREFETCH_DISTANCE = 2048 };

int64_t probe_run(struct probe_frame *frame);

// Indirect jumps hold addresses of the original code. Within the function they go to the copy.
static uint64_t translate(const struct jump_range *range, uint64_t target)
{
    for (; range->size; range++) {
        if (target - range->start >= range->size)
            continue;
        const int32_t *targets = (const int32_t *)((const uint8_t *)range + range->targets);
        int64_t distance = targets[target - range->start];
        return distance ? (uint64_t)range + (uint64_t)distance : target;
    }
    return target;
}

// An initialiser would clear the whole struct, which is slow.
static inline void begin_capture(struct capture *capture, struct thread_block *block,
                                 struct probe_frame *frame, uint64_t limit)
{
    uint8_t *ring = (uint8_t *)block + THREAD_BLOCK_SIZE;
    frame->registers[TABLE_ZERO] = 0;
    capture->walker.tables = (const uint8_t *)block->tables;
    capture->walker.ranges = *(const struct readable_ranges *const volatile *)block->ranges;
    capture->walker.stack_pointer = frame->registers[STACK_POINTER];
    capture->walker.read = NULL;
    capture->walker.extent = NULL;
    capture->walker.next = ring + block->head;
    capture->walker.end = ring + (limit > block->head ? limit : block->head);
    capture->walker.overflowed = false;
    capture->registers = frame->registers;
    capture->flags = frame->flags;
    capture->notes = (struct thread_notes *)((uint8_t *)block - NOTES_DISTANCE);
}

// Returns the ring's new head.
static inline int64_t end_capture(const struct capture *capture, struct thread_block *block)
{
    uint8_t *ring = (uint8_t *)block + THREAD_BLOCK_SIZE;
    struct record_header *header = (struct record_header *)(ring + block->head);
    // The tracer was the last to touch the ring's memory, probably from another processor.
    for (const uint8_t *written = (uint8_t *)header; written < capture->walker.next;
         written += CACHE_LINE)
        prefetch_for_writing(written + PREFETCH_DISTANCE);
    if (block->tickets && capture->walker.next > (uint8_t *)header)
        header->ticket = __atomic_fetch_add((uint64_t *)block->tickets, 1, __ATOMIC_SEQ_CST);
    return capture->walker.next - ring;
}

__attribute__((noinline)) static int64_t
run_hook(struct thread_block *block, struct probe_frame *frame, const struct table_hook *hook)
{
    struct capture capture;
    begin_capture(&capture, block, frame, block->limit + HOOK_SLACK);
    capture.stdout_file = block->stdout_file;
    capture.stdout_seen = block->stdout_seen;
    hook_run(&capture, hook);
    if (capture.walker.overflowed)
        return GIVE_UP;
    block->stdout_seen = capture.stdout_seen;
    return end_capture(&capture, block);
}

// Stores are half of all records. Here the compiler can keep the capture in registers.
static inline int64_t record_store(struct thread_block *block, struct probe_frame *frame,
                                   const struct table_hook *hook)
{
    struct capture capture;
    begin_capture(&capture, block, frame, block->limit + HOOK_SLACK);
    hook_add_store(&capture, hook, store_address(&capture, &hook->store));
    return capture.walker.overflowed ? GIVE_UP : end_capture(&capture, block);
}

__attribute__((noinline)) static int64_t record(struct thread_block *block,
                                                struct probe_frame *frame)
{
    table_ref site_ref = (table_ref)frame->argument;
    const struct table_site *site = (const struct table_site *)(block->tables + site_ref);
    if (block->shared_stdout && table_site_prints_to(site, frame->registers, block->shared_stdout))
        return GIVE_UP;

    _Alignas(VECTOR_SIZE) uint8_t vector_state[VECTOR_STATE_SIZE];
    if (site->needs_whole_state)
        save_vector_state(vector_state);
    else if (site->flags & TABLE_NEEDS_VECTORS)
        save_vector_registers(vector_state);
    struct walk_object queue[PROBE_QUEUE_SIZE];
    struct capture capture;
    begin_capture(&capture, block, frame, block->limit);
    capture.vector_state = vector_state;
    capture.is_visit = true;
    capture.is_alone = !block->tickets;
    capture.stdout_file = block->stdout_file;
    capture.stdout_seen = block->stdout_seen;
    capture.walker.queue = queue;
    capture.walker.queue_capacity = PROBE_QUEUE_SIZE;
    capture_site(&capture, site_ref);
    if (capture.walker.overflowed)
        return GIVE_UP;
    block->stdout_seen = capture.stdout_seen;
    return end_capture(&capture, block);
}

// Returns the ring's new head, or GIVE_UP.
int64_t probe_run(struct probe_frame *frame)
{
    struct thread_block *block = (struct thread_block *)(frame + 1);
    if (!(frame->argument & PROBE_TRANSLATES)) {
        if (!(frame->argument & PROBE_RUNS_HOOK))
            return record(block, frame);
        const struct table_hook *hook =
            (const struct table_hook *)(block->tables + frame->argument - PROBE_RUNS_HOOK);
        return hook->action == HOOK_STORE ? record_store(block, frame, hook)
                                          : run_hook(block, frame, hook);
    }
    uint64_t map = frame->return_address + (frame->argument & (PROBE_TRANSLATES - 1));
    block->jump_target = translate((const struct jump_range *)map, block->jump_target);
    return (int64_t)block->head;
}

// What the probe does once the registers are saved.
#include "abi/probe.h"
#include "tracer/probe/hooks.h"
#include "tracer/probe/inside/quick.h"

enum { GIVE_UP = -1 };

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
    return end_record(block, capture.walker.next, false);
}

__attribute__((noinline)) static int64_t
run_site(struct thread_block *block, struct probe_frame *frame, const struct table_site *site)
{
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
    capture_site(&capture, (table_ref)frame->argument);
    if (capture.walker.overflowed)
        return GIVE_UP;
    block->stdout_seen = capture.stdout_seen;
    return end_record(block, capture.walker.next, false);
}

// Returns the ring's new head, or GIVE_UP.
int64_t probe_run(struct probe_frame *frame)
{
    struct thread_block *block = (struct thread_block *)(frame + 1);
    frame->registers[TABLE_ZERO] = 0;
    if (!(frame->argument & (PROBE_TRANSLATES | PROBE_RUNS_HOOK))) {
        const struct table_site *site =
            (const struct table_site *)(block->tables + frame->argument);
        uint8_t *end = quick_site(block, frame, site);
        return end ? end_record(block, end, false) : run_site(block, frame, site);
    }
    if (!(frame->argument & PROBE_TRANSLATES)) {
        const struct table_hook *hook =
            (const struct table_hook *)(block->tables + frame->argument - PROBE_RUNS_HOOK);
        uint8_t *end = hook->is_simple ? quick_store(block, frame, hook) : NULL;
        return end ? end_record(block, end, hook->is_private) : run_hook(block, frame, hook);
    }
    uint64_t map = frame->return_address + (frame->argument & (PROBE_TRANSLATES - 1));
    block->jump_target = translate((const struct jump_range *)map, block->jump_target);
    return (int64_t)block->head;
}

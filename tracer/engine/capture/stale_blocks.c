#include "tracer/engine/capture/stale_blocks.h"

#include "tracer/engine/capture/taker.h"
#include "tracer/probe/blocks.h"

void stale_blocks_forget(struct thread *thread, uint64_t start, uint64_t end)
{
    if (!thread->space->notes.blocks || start >= end)
        return;
    struct capture capture = taker_capture(thread);
    vector_each(key, &thread->space->block_table.keys)
        blocks_forget(&capture, *key, start, end);
}

void stale_blocks_forget_all(struct thread *thread)
{
    struct capture capture = taker_capture(thread);
    blocks_forget_all(&capture);
}

#include "writer/codetracer/threads.h"

#include "base/alloc.h"
#include "writer/codetracer/buffering.h"

// The live threads share a budget, so that thousands of them hold little text each.
enum { UNSPOOLED_BUDGET = 1 << 20, MIN_CHUNK_SIZE = 4 * 1024, MAX_CHUNK_SIZE = 64 * 1024 };

struct written_thread *thread_add(struct trace *trace, uint32_t number)
{
    struct written_thread *thread = NEW(struct written_thread);
    thread->number = number;
    thread->out = &thread->unspooled;
    map_put(&trace->others, number, thread);
    return thread;
}

static void flush_main(struct trace *trace)
{
    struct latest_values *latest = &trace->latest;
    if (!latest->are_saved) {
        latest->saved.size = 0;
        if (latest->size)
            buffer_add(&latest->saved, trace->main.out->bytes + latest->start, latest->size);
        latest->are_saved = true;
    }
    buffering_request(trace);
    if (!trace_file_flush(&trace->file))
        trace->is_stopped = true;
}

static void flush_other(struct trace *trace, struct written_thread *thread)
{
    buffering_request(trace);
    if (!spool_add(&trace->spool, thread->number, &thread->unspooled, thread->unspooled_steps))
        trace->is_stopped = true;
    thread->unspooled_steps = 0;
    thread->unspooled.size = 0;
    if (thread->unspooled.capacity / 4 * trace->others.count > UNSPOOLED_BUDGET)
        buffer_free(&thread->unspooled);
}

void thread_flush(struct trace *trace, struct written_thread *thread)
{
    if (thread == &trace->main)
        flush_main(trace);
    else
        flush_other(trace, thread);
}

void thread_flush_if_full(struct trace *trace, struct written_thread *thread)
{
    size_t size = thread->unspooled.size;
    if (size >= MIN(MAX_CHUNK_SIZE, write_queue_block_size(&trace->spool.queue)) ||
        (size >= MIN_CHUNK_SIZE && size * trace->others.count >= UNSPOOLED_BUDGET))
        flush_other(trace, thread);
    // Any thread's definitions go there.
    if (trace->main.out->size >= write_queue_block_size(&trace->file.queue))
        flush_main(trace);
}

void thread_close_calls(struct trace *trace, struct written_thread *thread)
{
    size_t count = thread->calls.frames.count + (thread != &trace->main);
    trace->open_calls -= count;
    trace->totals.bytes += count * strlen(OPEN_RETURN_JSON);
    for (size_t i = 0; i < count; i++) {
        buffer_add_string(thread->out, OPEN_RETURN_JSON);
        thread_flush_if_full(trace, thread);
    }
}

void thread_end(struct trace *trace, struct written_thread *thread)
{
    if (thread->has_started && thread != trace->crash.thread)
        thread_close_calls(trace, thread);
    flush_other(trace, thread);
    map_remove(&trace->others, thread->number);
    thread_free(thread);
    free(thread);
}

void thread_free(struct written_thread *thread)
{
    open_calls_free(&thread->calls);
    buffer_free(&thread->unspooled);
}

// Moves the text of each thread towards the file.
#pragma once
#include "writer/codetracer/trace.h"

struct written_thread *thread_add(struct trace *trace, uint32_t number);

static inline void thread_count_steps(struct trace *trace, struct written_thread *thread,
                                      uint32_t steps)
{
    trace->totals.steps += steps;
    if (thread == &trace->main)
        trace->file.steps += steps;
    else
        thread->unspooled_steps += steps;
}

// Passes on the thread's text: now, or once there is enough of it. Only between events.
void thread_flush(struct trace *trace, struct written_thread *thread);
void thread_flush_if_full(struct trace *trace, struct written_thread *thread);

// Writes a Return for each of its open calls, the made-up one too.
void thread_close_calls(struct trace *trace, struct written_thread *thread);

// Completes the text of a thread other than the main one, and frees it.
void thread_end(struct trace *trace, struct written_thread *thread);
void thread_free(struct written_thread *thread);

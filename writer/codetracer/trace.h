// The state of the CodeTracer sink. codetracer.c admits events to it as far as limits.c allows,
// threads.c moves each thread's text towards the file, room.c decides in what portions, and
// ending.c puts the parts together.
#pragma once
#include "writer/codetracer/event_json.h"
#include "writer/codetracer/spool.h"

struct thread {
    uint32_t number;
    bool has_started;    // its first event was admitted
    struct place origin; // of its first call, and so of its made-up function
    struct open_calls calls;
    struct buffer *out;      // the file's block for the main thread, else `unspooled`
    struct buffer unspooled; // with this many steps:
    uint32_t unspooled_steps;
};

// Where the main thread's latest Values or arguments are, in case that step is the one to crash.
struct latest_values {
    size_t start, size; // in the file's block
    bool are_arguments;
    bool are_saved; // the block has gone; they are in `saved`
    struct buffer saved;
};

// The Error event is held back, because CodeTracer only sees a failure at the very end of the file.
struct crash {
    struct thread *thread; // NULL: there is none
    struct buffer errors;
    uint64_t reopening_size; // at most what the main thread needs to come back after the others
};

struct limits {
    uint64_t claimed;   // of the allowance
    struct buffer note; // the Event of the `cut_note`
    uint64_t note_room; // for that, and for a Step to carry it
    bool note_fits;
};

struct trace {
    struct sink sink;
    struct codetracer_options options; // with its own copies of the texts
    struct encoder encoder;
    struct trace_file file;
    struct spool spool;
    struct thread main;
    struct map others;      // by number, until they end
    bool is_threaded;       // a second thread has started
    bool shows_order;       // of a retelling: its steps can no longer do without their `order`
    uint64_t next_order;    // of a retelling: above that of any step so far
    uint64_t open_calls;    // of all threads, with the made-up calls but without <toplevel>
    bool main_has_returned; // and has had no step since
    struct latest_values latest;
    struct crash crash;
    struct limits limits;
    struct codetracer_totals totals;
    bool is_stopped;
    struct error *error;
};

// Keeps the first failure for finish(), and takes no more events after one. Ignores NULL.
static inline void trace_fail(struct trace *trace, struct error *error)
{
    trace->is_stopped |= error != NULL;
    trace->error = error_first(trace->error, error);
}

// limits.c

void limits_begin(struct trace *trace);

// Whether the finished file may grow to this size. If so, the room is taken.
bool limits_admit(struct trace *trace, uint64_t size);

// Gives back the room that the finished file has not needed.
void limits_settle(struct trace *trace);

// threads.c

struct thread *thread_add(struct trace *trace, uint32_t number);

static inline void thread_count_steps(struct trace *trace, struct thread *thread, uint32_t steps)
{
    trace->totals.steps += steps;
    if (thread == &trace->main)
        trace->file.steps += steps;
    else
        thread->unspooled_steps += steps;
}

// Passes on the thread's text: now, or once there is enough of it. Only between events.
void thread_flush(struct trace *trace, struct thread *thread);
void thread_flush_if_full(struct trace *trace, struct thread *thread);

// Writes a Return for each of its open calls, the made-up one too.
void thread_close_calls(struct trace *trace, struct thread *thread);

// Completes the text of a thread other than the main one, and frees it.
void thread_end(struct trace *trace, struct thread *thread);
void thread_free(struct thread *thread);

// room.c

// Makes the trace's queues roomy if it is entitled to that, until room_leave().
void room_seek(struct trace *trace);
void room_leave(struct trace *trace);

// ending.c

// For `crash.reopening_size`, as the main thread stands now.
uint64_t ending_reopening_size(const struct trace *trace);

// Adds everything that had to wait for the last event.
void ending_write(struct trace *trace);

// The state of the CodeTracer sink.
#pragma once
#include "model/sink.h"
#include "writer/codetracer/json/event_json.h"
#include "writer/codetracer/output/spool.h"

struct written_thread {
    uint32_t number;
    bool has_started;         // its first event was admitted
    struct json_place origin; // of its first call, and so of its made-up function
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
struct held_crash {
    struct written_thread *thread; // NULL: there is none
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
    struct written_thread main;
    struct map others;      // by number, until they end
    bool is_threaded;       // a second thread has started
    bool shows_order;       // of a copy: its steps can no longer do without their `order`
    uint64_t next_order;    // of a copy: above that of any step so far
    uint64_t open_calls;    // of all threads, with the made-up calls but without <toplevel>
    bool main_has_returned; // and has had no step since
    struct latest_values latest;
    struct held_crash crash;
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

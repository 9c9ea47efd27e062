// How a CodeTracer trace is written, and what came of it.
#pragma once
#include "base/buffer.h"
#include "model/catalog.h"

#define CUT_NOTE                                                                                   \
    "ctrace: the run goes on, but --max-size ends this file here; `ctrace export codetracer "      \
    "--steps FROM:TO` gives any other part"

enum float_style { FLOAT_NUMBER, FLOAT_STRING, FLOAT_RAW };

// Bytes that the trace.json of several writers share. Each still gets its first step.
struct size_allowance {
    uint64_t limit; // 0 for none
    uint64_t used;  // by finished files, and by the others if they were finished now
    bool is_spent;  // it has refused an event, and refuses every later one of any writer
};

// A finished file of that size has been deleted.
static inline void size_allowance_give_back(struct size_allowance *allowance, uint64_t bytes)
{
    allowance->used -= bytes < allowance->used ? bytes : allowance->used;
    allowance->is_spent = false;
}

struct codetracer_options {
    const char *folder;      // exists, and holds no trace yet; NULL to make the text and discard it
    const char *main_source; // becomes path 0; NULL for the file of the first call
    enum float_style float_style;
    uint64_t max_size; // trace.json never grows past this, once it has its first step; 0: no limit
    struct size_allowance *allowance; // a second limit, or NULL; it must outlive sink_finish()
    // If a limit refuses an event, the file ends with a TraceLogEvent of this text. It lies within
    // the limits, so it is left out where the first step alone leaves no room for it. May be NULL.
    const char *cut_note;
    // Gets one line for each source file that is missing.
    void (*warn)(void *context, const char *message);
    void *warn_context;
    // The events come from a stored trace, one thread after another, and their `order` is kept.
    bool is_copy;
    // Adds a source's text to `out`, or returns false. If this is NULL, it is read from its path.
    bool (*read_source)(void *context, const char *path, struct buffer *out);
    void *source_context;
};

struct codetracer_totals {
    uint64_t steps; // in the file, so counting those that stand before calls
    uint64_t bytes;
    bool is_full; // an event was refused for `max_size` or `allowance`
};

// How much of the text the variables of one name take.
struct codetracer_share {
    const struct name *name;
    uint64_t bytes;
};

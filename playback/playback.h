// A stored trace that is open for one of the reading commands.
//
// The folder's layers, each of which uses only those before it: partial.h; this module; filters.h;
// and then moments.h, for questions, and export/.
#pragma once
#include "reader/reader.h"

#define NOT_GIVEN UINT64_MAX

// How much of each value is shown. NOT_GIVEN stands for as much as was recorded.
struct limit_settings {
    uint64_t depth, elements, text;
};

#define LIMITS_NOT_GIVEN                                                                           \
    {                                                                                              \
        NOT_GIVEN, NOT_GIVEN, NOT_GIVEN                                                            \
    }

// `limits` may be NULL.
struct limit_choice limit_choice_of(const struct limit_settings *limits);

// A playback prints nothing itself. Each message is one line.
struct playback_listener {
    void (*note)(void *context, const char *message);
    void (*warn)(void *context, const char *message);
    void *context;
};

struct playback_options {
    const struct limit_settings *limits;   // may be NULL
    bool in_true_order, log_in_true_order; // see struct reader_options
    bool without_values;
    bool is_quiet;   // there is no note that the trace is partial
    bool has_counts; // the command prints counts, which are partial if the trace is
};

struct playback {
    struct catalog catalog;
    struct trace_reader *reader;
    const char *path;
    const struct playback_listener *listener;
    bool in_true_order;
};

// Borrows the path and the listener. The playback must not move until it is closed.
MUST_USE struct error *playback_open(struct playback *playback, const char *path,
                                     const struct playback_options *options,
                                     const struct playback_listener *listener);
void playback_close(struct playback *playback);

__attribute__((format(printf, 2, 3))) void playback_note(const struct playback *playback,
                                                         const char *format, ...);

// Notes which part of its run the trace at `path` holds, unless that is all of it.
void playback_note_partial(const struct playback *playback, const char *path,
                           const struct run_facts *facts, bool has_counts);

// reader_source_bytes(), as a callback whose context is the reader.
bool playback_source_bytes(void *reader, const char *path, struct buffer *out);

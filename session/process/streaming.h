// What a recording makes of a process's events as they happen: CodeTracer's files, and --print.
// Nothing else decodes a value while the program runs.
#pragma once
#include "log/writer.h"
#include "run/live.h"
#include "session/shared/recording.h"

// Call streaming_init() first. It must not move.
struct streaming {
    struct sink sink;
    struct recording *recording;
    struct live_run *live; // NULL once nothing wants the events
    struct sink *json, *printer;
    bool json_is_over; // it has refused an event
    const char *folder;
    char *main_source;
    bool is_withdrawn; // CodeTracer's files are to be made from the log at the end
    bool is_converted; // trace.ct has been made, or could not be
    struct error *error;
    struct codetracer_totals totals; // of the files, once they are finished
    char *advice;                    // if they are full: what fills them, or NULL
};

// Returns the listener to give to the log's writer.
struct log_listener streaming_init(struct streaming *streaming, struct recording *recording);

// Before the first event. `folder`, which may be NULL, is borrowed.
void streaming_begin(struct streaming *streaming, const char *folder, const char *main_source,
                     bool prints);

// Finishes CodeTracer's files if they are full or have failed, which frees their memory.
void streaming_tidy(struct streaming *streaming);

// Deletes CodeTracer's files until streaming_restore() makes them from the log.
void streaming_withdraw(struct streaming *streaming);

uint64_t streaming_bytes(const struct streaming *streaming);

// After the last event.
MUST_USE struct error *streaming_finish(struct streaming *streaming);

// Makes the files that were withdrawn or put off, once the log is finished and the process has
// ended.
MUST_USE struct error *streaming_restore(struct streaming *streaming);

void streaming_free(struct streaming *streaming);

// How a log is to be written, and how far that has come.
#pragma once
#include "log/head.h"
#include "log/output.h"
#include "log/schema_writer.h"

// Gets each event as soon as it is in the log, with the definitions that are new.
struct log_listener {
    void (*take)(void *context, struct cursor schema, struct cursor operations);
    void *context;
};

struct log_options {
    struct log_head head;
    struct log_source source;
    struct chunk_store *store;    // borrowed; NULL if only the listener is to have the events
    struct log_listener listener; // may be empty
    uint64_t fuel;                // most steps; 0 for no limit
    struct log_budget *budget;    // NULL for no limit
    size_t chunk_size;            // 0 for the usual one
    // Is called with each source file, before the first event in it. May be NULL.
    void (*new_path)(void *context, const char *path);
    void *context;
    // Adds the contents of CHUNK_LINES, when the log is finished. May be NULL.
    void (*list_lines)(void *context, struct buffer *out);
};

enum log_state { LOG_OPEN, LOG_OUT_OF_FUEL, LOG_OVER_BUDGET, LOG_FAILED, LOG_FINISHED };

struct log_totals {
    enum log_state state; // a limit stays the state, once the log is finished
    uint64_t steps, bytes;
};

// The warnings and failures of a session, on their way to its listener.
#pragma once
#include "base/error.h"
#include "base/map.h"
#include "session/listener.h"

// Set `listener`; the rest starts as zeros.
struct notices {
    const struct session_listener *listener;
    struct text_map warnings, missing_sources; // that have been seen
    size_t missing_source_count;
    bool has_failed;
};

// Reports a warning unless it has been reported before. The context is the notices.
void notices_warn(void *context, const char *message);

// The same for a source file. A program may lack hundreds, so only the first few are named.
void notices_warn_of_source(void *context, const char *message);

// Reports the error, frees it, and marks the session as failed.
void notices_fail(struct notices *notices, struct error *error);

void notices_free(struct notices *notices);

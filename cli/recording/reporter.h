// The listener of a session that prints its reports on stderr, around the progress line.
#pragma once
#include "cli/recording/progress.h"
#include "session/session.h"

struct reporter {
    struct session_listener listener;
    const struct settings *settings;
    struct progress progress;
    uint64_t printed_memory_errors;
};

// Borrows the settings. The reporter must not move afterwards.
void reporter_init(struct reporter *reporter, const struct settings *settings);

// Erases the progress line, and prints the summary.
void reporter_finish(struct reporter *reporter, const struct session_result *result);

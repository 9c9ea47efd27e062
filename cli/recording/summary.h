// What ctrace says at the end of a recording: what it made, or why it made nothing.
#pragma once
#include "session/session.h"

struct summary {
    const struct settings *settings;
    const struct session_result *result;
    uint64_t printed_memory_errors;
};

void summary_say(const struct summary *summary);

// The line that gave a value what it held at a crash, from the trace that has just been closed.
#pragma once
#include "cli/recording/process_trace.h"
#include "tracer/plan/crash/origin.h"

struct last_change {
    enum { CHANGE_UNKNOWN, CHANGE_ON_LINE, CHANGE_IN_CALL, CHANGE_BEFORE_ENTRY } kind;
    char *path; // the caller frees it
    uint32_t line;
};

// The value's variable belongs to `function`, or is a global. CHANGE_BEFORE_ENTRY says that it came
// with the call of that function.
struct last_change last_change_find(const struct process_trace *trace,
                                    const struct named_value *value, const char *function);

// What is known when a signal kills a process, so that the user needs no second command.
#pragma once
#include "session/crash/exceptions.h"
#include "session/crash/explanation.h"
#include "session/process/process_trace.h"

// The values of a frame. `function` is NULL if there are none.
struct frame_report {
    const char *function;
    struct variable *variables;
    size_t count;
};

struct crash_report {
    const char *program;             // its path
    pid_t child;                     // the process, or 0 if it is the first one
    const char *description;         // of the signal
    const struct stack_frame *place; // NULL if no line is known
    const struct explanation *explanation;
    struct stack_trace stack;
    bool is_stack_repaired;       // its outer calls are those of the trace
    const struct site *last_step; // if no frame has values: the latest recorded line, or NULL
    struct frame_report values;   // of the innermost frame that has any, or else of that step
};

enum crash_kind { CRASH_UNREPORTED, CRASH_BY_FAULT, CRASH_BY_OTHER_SIGNAL };

// Ends the trace with an error event and closes it. Gives the listener a report, unless the signal
// is an ordinary way for this process to end.
enum crash_kind crash_report(struct process_trace *trace, const struct exceptions *exceptions,
                             uint32_t thread, const struct crash *crash);

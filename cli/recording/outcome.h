// What has become of the processes of a recording, and of their traces.
#pragma once
#include "base/error.h"
#include "base/vector.h"
#include "tracer/engine/observer.h"

// Of one trace. Later ones often only follow from the first.
struct panics {
    size_t count;
    const struct site *site; // of the first
    char *text;
};

struct finished_trace {
    char *folder; // NULL with --discard
    char *program;
    char *command; // as command_text() gives it; NULL without arguments
    pid_t pid;
    bool is_main; // it lies in the recording's folder itself
    bool is_of_first_process;
    enum process_fate fate;
    int status;
    bool has_crashed; // and the trace reaches that far
    struct panics panics;
    uint64_t memory_errors;
    uint64_t near_steps; // that the whole way has had to leave, for this reason
    const char *near_reason;
    uint64_t steps, dropped_steps; // of its log
    uint64_t log_bytes, json_bytes;
    uint64_t json_steps; // 0 unless trace.json holds only a part
    char *json_advice;   // then what fills that, or NULL
};

// All zeros has no traces.
struct outcome {
    VECTOR(struct finished_trace) traces; // those that are kept, in the order in which they ended
    size_t deleted_traces;
    uint64_t steps, bytes; // of the kept ones
};

static inline bool fate_is_failure(enum process_fate fate, int status)
{
    return fate == FATE_ENDED && status;
}

static inline bool trace_has_failed(const struct finished_trace *trace)
{
    return fate_is_failure(trace->fate, trace->status) || trace->memory_errors;
}

// Both take over the trace's texts.
void outcome_keep(struct outcome *outcome, struct finished_trace *trace);
MUST_USE struct error *outcome_delete(struct outcome *outcome, struct finished_trace *trace);

// NULL if there is none.
struct finished_trace *outcome_main(const struct outcome *outcome);

// Once all have ended: gives the folder itself to the first process, if that has a trace. If the
// one that had the folder was deleted, it goes to the first that is kept.
MUST_USE struct error *outcome_settle(struct outcome *outcome, const char *folder);

void outcome_free(struct outcome *outcome);

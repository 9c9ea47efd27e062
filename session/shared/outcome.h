// What has become of the processes of a recording, and of their traces.
#pragma once
#include "base/error.h"
#include "base/shell_words.h"
#include "base/vector.h"
#include "tracer/engine/observer.h"

// The Rust panics of one trace. Only the first is kept, since later ones often follow from it.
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
    uint64_t near_steps; // recorded the near way although the whole way was wanted
    const char *near_reason;
    uint64_t steps, dropped_steps; // of its log
    uint64_t log_bytes, json_bytes;
    uint64_t json_steps; // 0 unless trace.json holds only a part
    char *json_advice;   // in that case, which values fill it; or NULL
};

// All zeros has no traces.
struct outcome {
    VECTOR(struct finished_trace) traces; // those that are kept, in the order in which they ended
    size_t deleted_traces;
    uint64_t steps, bytes; // of the kept ones

    // These count every process, whether or not it has a trace.
    size_t process_count;
    uint64_t memory_errors;
    uint64_t entry_calls; // the most that any one has made

    // Of the first process. `program` is NULL until that has ended.
    char *program;
    enum process_fate fate;
    int status;
};

// Returns the number of a process that begins, from 1.
size_t outcome_add_process(struct outcome *outcome);

void outcome_add_counts(struct outcome *outcome, uint64_t memory_errors, uint64_t entry_calls);
void outcome_end_first_process(struct outcome *outcome, const char *program, enum process_fate fate,
                               int status);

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

// Call this once all processes have ended. It makes the trace of the first process the main one,
// if there is such a trace. Otherwise, if the main trace was deleted, the first that is kept takes
// its place.
MUST_USE struct error *outcome_settle(struct outcome *outcome, const char *folder);

void outcome_free(struct outcome *outcome);

// Connects the tracer to a trace for each process, and to the reports of a crash.
#pragma once
#include "session/shared/recording.h"

// Set `recording`; the rest starts as zeros.
struct observed_processes {
    struct recording *recording;
    VECTOR(struct process_trace *) traces; // of those that have not ended
    uint64_t flush_at; // when the logs are next due, or 0 if they hold nothing back
};

struct observer observer_for(struct observed_processes *processes);
void observed_processes_free(struct observed_processes *processes);

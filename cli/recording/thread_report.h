// Where the threads of a process were when a signal ended it, and whether that was a deadlock.
#pragma once

#include "tracer/engine/observer.h"

struct process_trace;

struct ended_thread {
    struct thread_dump dump; // without its stack and the mutex's name
    char *place, *mutex;
    size_t rank; // in the report
};

// All zeros is an empty one.
struct thread_report {
    VECTOR(pid_t) numbered; // the ids of the trace's threads, from thread 1 on
    VECTOR(struct ended_thread) ended;
    bool is_wanted; // the signal has been reported
    bool lists_all; // and it is no fault, so any thread may be the one of interest
};

void thread_report_add(struct process_trace *trace, const struct thread_dump *dump);
// Says it, if that is wanted, and frees it.
void thread_report_end(struct process_trace *trace);

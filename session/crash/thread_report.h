// Where the threads of a process were when a signal ended it, and whether that was a deadlock.
#pragma once
#include "base/arena.h"
#include "tracer/engine/observer.h"

struct ended_thread {
    // Its stack has only the innermost recorded frame, without values, and the frame which that one
    // calls. It is empty if no frame is recorded.
    struct thread_dump last;

    // thread_report_finish() sets the rest.
    size_t number, awaited_number;      // in the trace; 0 for a thread that the trace does not have
    const struct ended_thread *awaited; // NULL unless it waits for one of the report's threads
    bool starts_deadlock;               // it is the first of a cycle of threads that wait
};

// All zeros is an empty one.
struct thread_report {
    VECTOR(struct ended_thread) threads;
    bool has_deadlock;
    struct arena arena;
};

// Copies what it keeps.
void thread_report_add(struct thread_report *report, const struct thread_dump *last);

// Sorts the threads by number, those without one last, and finds the deadlocks. `ids` are those of
// the trace's threads, from thread 1 on.
void thread_report_finish(struct thread_report *report, const pid_t *ids, size_t id_count);

// Whether it says more than the stack of the thread that got the signal.
bool thread_report_adds_to_stack(const struct thread_report *report);

void thread_report_free(struct thread_report *report);

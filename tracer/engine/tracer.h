// Runs programs under ptrace and reports to an observer what they do. There can be only one
// tracer in a process, since it takes over the process's signals and waits for any child.
//
// The folders below are layers, and each uses only those before it:
//   state/     the structs for a thread, a process, a module, a space and the tracer
//   core/      whether a thread runs, pauses, what is watched, and the loop's deadlines
//   access/    reaching a program's memory, injecting calls, and mapping memory in it
//   memory/    what is known of its memory
//   code/      changing its code
//   capture/   snapshots, rings, positions and stacks
//   signals/   delivering its signals, and hiding ctrace's traps from it
//   attach/    seizing a running process, and keeping it safe from ctrace's death
//   crash/     crashes, exceptions and panics
//   loading/   the programs and libraries that it loads
//   syscalls/  its system calls
//   control/   the lives of threads and spaces, and the loop that serves their stops
#pragma once
#include "tracer/engine/observer.h"
#include "tracer/engine/options.h"
#include "tracer/process/launch.h"

struct tracer;

struct tracer *tracer_create(const struct tracer_options *options, const struct observer *observer);
void tracer_destroy(struct tracer *tracer);

struct plan *tracer_plan(const struct tracer *tracer);

// Call one of these two, and then tracer_run(). See launch_program() for *exec_errno.
MUST_USE struct error *tracer_launch(struct tracer *tracer, const struct launch *launch,
                                     int *exec_errno);
MUST_USE struct error *tracer_attach(struct tracer *tracer, pid_t pid);

// Returns when every process has ended or been let go. If an assertion fails meanwhile, in the
// tracer or in its observer, all are let go, and the totals say that the recording has failed.
void tracer_run(struct tracer *tracer);

struct tracer_totals {
    uint64_t snapshots;
    uint64_t slow_snapshots; // for which a thread stopped, though the engine is the probe
    size_t left_running;     // processes that outlived the first and were let go
    bool found_functions;    // some program or library had debug information
    bool has_failed;         // a recording has ended for a fault, and a warning has said which
    bool was_hindered;       // some could not be recorded, and a warning has said why
};

struct tracer_totals tracer_totals(const struct tracer *tracer);

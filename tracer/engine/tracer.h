// Runs programs under ptrace and tells an observer what they do. One tracer per ctrace process:
// it takes over the process's signals and waits for any child.
#pragma once
#include "tracer/engine/observer.h"
#include "tracer/process/launch.h"

struct tracer;
struct engine;

extern const struct engine step_engine, breakpoint_engine, probe_engine;

struct tracer_options {
    const struct engine *engine;
    struct plan_options plan;
    size_t most_output_bytes, most_io_bytes; // kept of one call on stdout or stderr; on any other
    uint64_t duration;                       // nanoseconds until an attach lets go; 0 for no limit
    uint64_t grace;       // nanoseconds that other processes are followed after the first has ended
    bool despite_seccomp; // attach to a process that has a seccomp filter of its own
};

struct tracer *tracer_create(const struct tracer_options *options, const struct observer *observer);
void tracer_destroy(struct tracer *tracer);

struct plan *tracer_plan(const struct tracer *tracer);

// Call one of these two, and then tracer_run(). See launch_program() for *exec_errno.
MUST_USE struct error *tracer_launch(struct tracer *tracer, const struct launch *launch,
                                     int *exec_errno);
MUST_USE struct error *tracer_attach(struct tracer *tracer, pid_t pid);

// Returns when every process has ended or been let go.
void tracer_run(struct tracer *tracer);

// Restores and detaches all processes, soon. An observer may call this.
void tracer_let_go(struct tracer *tracer);

struct tracer_totals {
    uint64_t snapshots;
    uint64_t slow_snapshots; // for which a thread stopped, though the engine is the probe
    size_t left_running;     // processes that outlived the first and were let go
    bool found_functions;    // some program or library had debug information
    bool has_failed;         // a recording has ended for a fault, and a warning has said which
    bool was_hindered;       // some could not be recorded, and a warning has said why
};

struct tracer_totals tracer_totals(const struct tracer *tracer);

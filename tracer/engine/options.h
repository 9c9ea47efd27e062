// What a tracer is asked to do.
#pragma once
#include "tracer/plan/plan.h"

struct engine;

// The reference, which single-steps through recorded code and runs freely through the rest.
extern const struct engine step_engine;
// The fallback: a trap at each site, and a copy of the instruction that the trap replaces.
extern const struct engine breakpoint_engine;
// The default: threads run a copy of each function, with a call to the probe at each site.
extern const struct engine probe_engine;

struct tracer_options {
    const struct engine *engine;
    struct plan_options plan;
    size_t most_output_bytes, most_io_bytes; // kept of one call on stdout or stderr; on any other
    uint64_t duration;                       // nanoseconds until an attach lets go; 0 for no limit
    uint64_t grace;       // nanoseconds that other processes are followed after the first has ended
    bool despite_seccomp; // attach to a process that has a seccomp filter of its own
};

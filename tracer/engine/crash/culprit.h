// The variable that a crash provably goes back to, and what is wrong with it.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/process/unwind.h"

// Holds what a culprit points to. Start with all zeros.
struct inquiry {
    struct thread *thread;
    const struct crash *crash;
    struct stopped_frame frame;
    struct retrace retrace;
};

// `unwound` has the registers for each frame of the crash's stack.
struct culprit culprit_find(struct inquiry *inquiry, struct thread *thread,
                            const struct crash *crash, const struct unwound_frame *unwound);
void inquiry_free(struct inquiry *inquiry);

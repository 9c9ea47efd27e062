// Frames that were found by unwinding a thread, not by seeing it enter them: at an attach, after a
// fork, and at a crash.
#pragma once
#include "tracer/record/calls/call_stack.h"
#include "tracer/record/calls/kept_snapshot.h"

// Frames whose calls are emitted only if the thread reaches a site. All zeros is an empty list.
typedef VECTOR(struct kept_snapshot *) inherited_frames;

// `frames` are outermost first. They are emitted at once if `inherited` is NULL.
void found_frames_add(struct call_stack *stack, inherited_frames *inherited,
                      const struct snapshot *frames, size_t count);

// Both leave the list empty.
void found_frames_emit(struct call_stack *stack, inherited_frames *inherited);
void found_frames_forget(struct call_stack *stack, inherited_frames *inherited);

// Makes the latest step the one of the place where the thread stands.
void found_frames_step_to(struct call_stack *stack, const struct snapshot *innermost);

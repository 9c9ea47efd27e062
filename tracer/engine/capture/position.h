// Translates between the address at which a thread runs and the place in the original code that
// this stands for.
#pragma once
#include "tracer/engine/state/state.h"

// Takes a stopped thread out of moved code and out of the probe, to its position.
void position_find(struct thread *thread);

// For a thread whose program counter is the position's address already.
void position_set(struct thread *thread, struct code_position position);

// The thread has run since its position was found, or is about to.
void position_forget(struct thread *thread);
void position_stop_stepping(struct thread *thread);

// Sends a thread that has a position to where it goes on from there, taking the snapshots that
// are due on the way. It keeps the position if its space has to be paused first.
void position_resume(struct thread *thread);

// The thread has just run into a trap. If that is ctrace's, gives it the trap's position.
bool position_at_trap(struct thread *thread);

// Sends a thread in the probe back to the stub that has called it, without giving it a position.
bool position_retry_stub(struct thread *thread);

// Takes the snapshot that the probe could not, or runs its hook.
void position_take_next_site(struct thread *thread);

enum whereabouts { IN_ORIGINAL_CODE, IN_MOVED_CODE, IN_PROBE, PROBE_GAVE_UP };

enum whereabouts position_whereabouts(struct thread *thread);

// Whether the thread stands in a function that has been copied.
bool position_is_in_copy(struct thread *thread);

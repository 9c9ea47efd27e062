// Under ptrace a handler can take longer than its timer's period, and the program would never get
// on. The signal of such a timer is then blocked for a short time after each handler.
#pragma once
#include "tracer/engine/state/state.h"

// A timer's handler has returned. Blocks the signal if the program has lately had less time than
// the handler.
void held_timer_after_handler(struct thread *thread, const struct interruption *interruption);

// For a stopped thread.
void held_timer_release(struct thread *thread);
void held_timer_release_if_due(struct thread *thread);

// Stops a running thread whose timer is due to be released.
void held_timer_check(struct thread *thread, uint64_t now);

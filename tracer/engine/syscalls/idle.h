// A space that has nothing to record makes its system calls at full speed. ctrace then no longer
// knows its signal masks, so it cannot use traps, and relies on code/wake_stubs.h instead.
#pragma once
#include "tracer/engine/state/state.h"

// After enough calls with nothing to record, this asks for a pause in which to call idle_begin().
void idle_note_syscall(struct space *space);

// Both need a pause, and inject calls into `helper`.
void idle_begin(struct space *space, struct thread *helper);
void idle_end(struct space *space, struct thread *helper);

// Whether this signal comes from a wake stub. If so, asks for a pause in which to call idle_end().
bool idle_take_signal(struct thread *thread, const siginfo_t *info);

struct idle_status idle_clone(const struct idle_status *parent);

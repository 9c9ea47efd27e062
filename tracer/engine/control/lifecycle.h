// The stops at which threads and processes begin, change their program, and end.
#pragma once
#include "tracer/engine/state/state.h"

void lifecycle_first_stop(struct thread *thread);
void lifecycle_clone(struct thread *parent);

// `thread` is the one with the process's id. Another may have made the call.
void lifecycle_exec(struct thread *thread);
void lifecycle_exiting(struct thread *thread);
void lifecycle_gone(struct thread *thread, int status);

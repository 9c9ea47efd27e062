// The system calls that change what is mapped.
#pragma once
#include "tracer/engine/state/state.h"

// The thread's call has succeeded with this result. If it has changed the mappings, this updates
// the heap blocks, the survey, the readable memory and the modules. May inject calls.
void remapping_at_syscall_exit(struct thread *thread, uint64_t result);

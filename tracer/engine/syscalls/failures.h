// The system calls that fail, other than those of input and output.
#pragma once

#include "tracer/engine/state/state.h"

// Emits the failure if the thread's call has failed.
void failure_emit(struct thread *thread, long result);

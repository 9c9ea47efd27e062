// The system calls that fail, other than those of input and output.
#pragma once

#include "tracer/engine/state.h"

// Tells the observer if the thread's call has failed.
void failure_tell(struct thread *thread, long result);

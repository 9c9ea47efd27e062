// The system calls that do input and output.
#pragma once
#include "tracer/engine/state/state.h"

// Of any other call, only a failure is emitted.
void transfer_begins(struct thread *thread);
void transfer_ends(struct thread *thread, long result);

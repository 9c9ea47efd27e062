// The system calls that do input and output.
#pragma once
#include "tracer/engine/state.h"

// Both do nothing for any other call.
void transfer_begins(struct thread *thread);
void transfer_ends(struct thread *thread, long result);

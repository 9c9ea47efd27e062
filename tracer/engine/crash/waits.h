// What a thread is waiting for, by its system call and the C library's data.
#pragma once

#include "tracer/engine/state/state.h"

// Completes the dump, whose stack is set. A wait with a time limit counts for none.
void waits_find(struct thread *thread, struct arena *texts, struct thread_dump *dump);

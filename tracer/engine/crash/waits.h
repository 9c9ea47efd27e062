// What a thread is waiting for, by its system call and the C library's own words in memory.
#pragma once

#include "tracer/engine/state.h"

// Completes the moment, whose stack is set. A wait with a time limit counts for none.
void waits_find(struct thread *thread, struct arena *texts, struct last_moment *moment);

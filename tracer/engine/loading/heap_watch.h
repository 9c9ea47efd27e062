// The allocator is watched whenever all recorded code is, and only if it is the C library's own.
#pragma once
#include "tracer/engine/state/state.h"

// Finds the allocator and makes room for it in the program, if there is code to record by now.
// May inject calls.
void heap_watch_prepare(struct thread *thread);

// Patches the allocator or restores it, as the space's watch has it. No other thread may be
// running the program's code.
void heap_watch_update(struct space *space);

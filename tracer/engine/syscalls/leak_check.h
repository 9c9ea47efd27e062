// LeakSanitizer, which is also part of AddressSanitizer, stops the program's threads with ptrace.
// A thread can have only one tracer, so ctrace lets go of the process just before.
#pragma once
#include "tracer/engine/state/state.h"

// Whether the program has that checker. If so, its system calls must stay watched even when nothing
// is recorded.
bool leak_check_may_come(struct space *space);

// For a thread that is about to clone with these flags.
void leak_check_at_clone(struct thread *thread, uint64_t flags);

// Whether ctrace can still wait for the end of this thread's process once it has let go of it.
bool leak_check_awaits(const struct thread *thread);

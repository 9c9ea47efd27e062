// A process that is done runs unwatched, but its children may be wanted. The child of a fork gets
// a copy of a space that ctrace has lost track of, and that is watched again before the child runs.
//
// The child of a vfork shares the space. Its parent lends it for as long as it waits, unless some
// other thread would run into the traps. Such a child is watched only from its exec on.
#pragma once
#include "tracer/engine/state/state.h"

// The thread has just made a child with these flags of clone().
bool rewatch_should_lend(struct thread *parent, uint64_t flags);

// At the first stop of a process whose space is not watched. May ask for a pause.
void rewatch_request_if_wanted(struct thread *child);

// In that pause: learns what has changed, and forgets what may have. Injects calls. Returns false
// if the space has to stay unwatched.
bool rewatch_catch_up(struct space *space, struct thread *child);

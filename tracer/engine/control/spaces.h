// An address space, from its start or the attach until it is gone or let go.
#pragma once
#include "tracer/engine/state/state.h"

// The tracer owns it until it has no threads left.
struct space *space_create(struct tracer *tracer, pid_t tid);

// The copy that a fork has made.
struct space *space_clone(const struct space *parent, pid_t tid);

void space_remove(struct space *space);
void spaces_free(struct tracer *tracer);

// Finds out how to inject calls, and where there is room, unless that is known.
void space_prepare(struct space *space, const struct thread *thread);

// Both need all threads parked, and inject calls into `helper`.
void space_start(struct space *space, struct thread *helper);
void space_release(struct space *space, struct thread *helper);

// An address space, from its start or the attach until it is gone or let go.
#pragma once
#include "tracer/engine/state.h"

// The tracer owns it until it has no threads left.
struct space *space_create(struct tracer *tracer, pid_t tid);

// The copy that a fork has made.
struct space *space_clone(const struct space *parent, pid_t tid);
void space_destroy(struct space *space);

// The oldest thread that may run, or else the oldest. Its process decides what is watched.
struct thread *space_owner(const struct space *space);
enum demand space_demand(const struct space *space);

// For a launched program that may have added a seccomp filter while ctrace was not looking.
void space_look_for_filter(struct space *space, const struct thread *thread);

// Finds out how to inject calls, and where there is room, unless that is known.
void space_survey(struct space *space, const struct thread *thread);

// Both need all threads parked, and inject calls into `helper`.
void space_start(struct space *space, struct thread *helper);
void space_release(struct space *space, struct thread *helper);

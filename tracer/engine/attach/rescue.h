// Puts the rescue of tracer/probe/rescue.h into an attached process, and takes it out again.
// The functions that take a thread inject calls into it. In a process that ctrace has started, they
// all do nothing.
#pragma once
#include "tracer/engine/state/state.h"

// With all threads parked and the actions read. Also cleans up after a ctrace that was killed.
void rescue_install(struct thread *thread);

// Must succeed before the module gets its first trap.
bool rescue_cover(struct thread *thread, struct module *module);
bool rescue_cover_allocator(struct thread *thread, struct module *module);
void rescue_uncover(struct thread *thread, struct module *module);

// The same for the one trap of an intercept.
bool rescue_cover_intercept(const struct space *space, uint64_t address, uint8_t original);
void rescue_uncover_intercept(const struct space *space, uint64_t address, uint8_t original);

// Once no trap is left or pending.
void rescue_remove(struct thread *thread);

struct rescue_status rescue_clone(const struct rescue_status *parent);

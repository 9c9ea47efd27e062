// Puts the rescue of tracer/probe/rescue.h into an attached process, and takes it out again.
// Those that take a thread inject calls into it. In a process that ctrace started, none does
// anything.
#pragma once
#include "tracer/engine/state.h"

// With all threads parked and the actions read. Also cleans up after a ctrace that was killed.
void rescue_install(struct thread *thread);

// Must succeed before the module gets its first trap.
bool rescue_cover(struct thread *thread, struct module *module);
bool rescue_cover_allocator(struct thread *thread, struct module *module);
void rescue_uncover(struct thread *thread, struct module *module);

// The same for the one trap of a gate.
bool rescue_cover_gate(const struct space *space, uint64_t address, uint8_t original);
void rescue_uncover_gate(const struct space *space, uint64_t address, uint8_t original);

// Once no trap is left or pending.
void rescue_remove(struct thread *thread);

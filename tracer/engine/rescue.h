// Puts the rescue of tracer/probe/rescue.h into an attached process, and takes it out again.
// All of these inject calls into the thread. They do nothing in a process that ctrace started.
#pragma once
#include "tracer/engine/state.h"

// Must succeed before the module gets its first trap.
bool rescue_cover(struct thread *thread, struct module *module);
void rescue_uncover(struct thread *thread, struct module *module);

// Makes the rescue the handler of SIGTRAP, in front of the program's own action.
bool rescue_take_signal(struct thread *thread);

// Cleans up after a ctrace that was killed, if there was one. The actions must have been read.
void rescue_adopt(struct thread *thread);

// Once no trap is left or pending.
void rescue_remove(struct thread *thread);

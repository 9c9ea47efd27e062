// A breakpoint is fatal to a process that has blocked SIGTRAP or lost the rescue as its handler, as
// any child does that prepares for an exec. So that neither happens just as ctrace is killed, the C
// library's calls that could do it are trapped too. ctrace makes those calls for the thread, in a
// harmless form; without ctrace, the trap calls the rescue in time.
#pragma once
#include "tracer/engine/state.h"

// The space must have a rescue.
void gates_add(struct space *space, const struct module *module);
void gates_remove(struct space *space);

// The module has been unloaded, and something else may come to lie there.
void gates_forget_module(struct space *space, const struct module *module);

// The thread has just run into a trap. If that is a gate, takes the thread through it.
bool gates_serve(struct thread *thread);

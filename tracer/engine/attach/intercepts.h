// A breakpoint is fatal to a process that has blocked SIGTRAP or lost the rescue as its handler, as
// any child does that prepares for an exec. So that neither happens just as ctrace is killed, the C
// library's system calls that could do it are intercepted by traps. ctrace makes those calls for
// the thread, in a harmless form. If ctrace is dead, the trap calls the rescue, which takes out all
// breakpoints before the call is made.
#pragma once
#include "tracer/engine/state/state.h"

// The space must have a rescue.
void intercepts_add(struct space *space, const struct module *module);
void intercepts_remove(struct space *space);

// The module has been unloaded, and something else may come to lie there.
void intercepts_forget_module(struct space *space, const struct module *module);

// The thread has just run into a trap. If that is an intercept, takes the thread through it.
bool intercepts_serve(struct thread *thread);

intercept_list intercepts_clone(const intercept_list *parent);
void intercepts_free(struct space *space);

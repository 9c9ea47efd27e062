// A space that has nothing to record makes its system calls at full speed. ctrace then no longer
// knows its signal masks, so it cannot use traps. It hooks the places where there may be something
// to record again, the entries and the loader, with a jump to a doorbell that stops the thread.
#pragma once
#include "tracer/engine/state.h"

// Asks for a pause to begin dozing after enough idle calls.
void doze_note_syscall(struct space *space);

// Both need a pause, and inject calls into `helper`.
void doze_begin(struct space *space, struct thread *helper);
void doze_end(struct space *space, struct thread *helper);

void doze_forget_module(struct space *space, const struct module *module);

// Whether this signal comes from a doorbell. If so, asks for a pause to end the dozing.
bool doze_hear_doorbell(struct thread *thread, const siginfo_t *info);

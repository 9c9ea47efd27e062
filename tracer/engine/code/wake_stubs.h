// A wake stub stops a thread without a trap, by sending it SIGSTOP. That works whatever its signal
// mask and actions are. An idle space has a jump to one wherever there may be something to record
// again: at the entries, and in the loader.
#pragma once
#include "tracer/engine/state/state.h"

// Writes the stubs that the space needs now, and changes none of its code. Needs a pause, and
// injects calls. Returns false if some place cannot take a jump.
bool wake_stubs_prepare(struct thread *helper);

// These write the jumps, and take them out again. Both need a pause.
void wake_stubs_install(struct space *space);
void wake_stubs_remove(struct space *space);

// The module's area is going away.
void wake_stubs_forget_module(struct space *space, const struct module *module);

// Must see each signal of the thread's. Returns whether a stub has sent this one.
bool wake_stubs_take_signal(struct thread *thread, const siginfo_t *info);

wake_stub_list wake_stubs_clone(const wake_stub_list *parent);
void wake_stubs_free(struct space *space);

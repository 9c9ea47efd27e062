// Makes a stopped thread run a system call for ctrace, and knows whether the program's own seccomp
// filter might forbid that.
#pragma once
#include "tracer/engine/state/state.h"

void injection_open(struct space *space, const struct mappings *mappings);
void injection_close(struct space *space);

// See inject_call().
long thread_inject(struct thread *thread, const struct injected_call *call);

// A filter is permanent, and so is this.
void injection_note_filter(struct space *space);

// For a launched program that may have added a filter while ctrace was not looking.
void injection_look_for_filter(struct space *space, const struct thread *thread);

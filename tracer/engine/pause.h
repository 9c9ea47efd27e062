// Changes to a whole space: starting to watch it, watching more or less of it, letting it go.
// They happen while none of its threads runs its code. Nothing here waits: each thread parks at its
// next stop, and the change is made once the last one has.
#pragma once
#include "tracer/engine/state.h"

// PAUSE_USER_CODE leaves threads in their system calls.
void pause_request(struct space *space, enum pause pause);

void pause_if_demand_changed(struct space *space);

// Whether arming this function now could pull code from under a thread, or race with a fork.
bool pause_is_needed_to_arm(const struct space *space, const struct function_plan *function);

// Goes on with breakpoints, and tells the user why.
void pause_give_up_probe(struct space *space, const char *reason);

// Makes the change if the threads are ready for it, and resumes them.
void pause_proceed(struct space *space);

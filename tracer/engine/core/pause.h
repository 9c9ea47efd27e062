// A space is changed only while none of its threads runs its code. Nothing waits for that: each
// thread parks at its next stop, and control/changes.h makes the change once the last one has.
#pragma once
#include "tracer/engine/state/state.h"

// PAUSE_USER_CODE leaves threads in their system calls.
void pause_request(struct space *space, enum pause pause);
void pause_end(struct space *space);

// Whether arming this function now could pull code from under a thread, or race with a fork.
bool pause_is_needed_to_arm(const struct space *space, const struct function_plan *function);

// A stopped thread's call stack, with the values of the frames that are recorded.
#pragma once
#include "tracer/engine/state.h"

enum stack_origin { STACK_AT_ATTACH, STACK_INHERITED, STACK_INHERITED_UNWATCHED };

// Tells the observer of the stack that the thread starts with. Functions that were entered
// unwatched are armed as well.
void stack_tell(struct thread *thread, enum stack_origin origin);

// Completes the crash with the stack, and tells the observer.
void stack_tell_crash(struct thread *thread, struct crash crash);

void stack_tell_last_moment(struct thread *thread);
void stack_tell_panic(struct thread *thread, const char *message);

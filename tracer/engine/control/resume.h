// Lets a stopped thread run on in the way that its space now needs.
#pragma once
#include "tracer/engine/state/state.h"

// Parks the thread instead while its space is being paused, and detaches it if that is released.
// In the last case the thread is gone afterwards.
void thread_resume(struct thread *thread);

// For a thread that will stop again at once, and must not be moved or parked before.
void thread_resume_as_it_is(struct thread *thread);

// For a thread that has stopped only because its ring is full.
void thread_resume_with_room(struct thread *thread);
void thread_resume_with_signal(struct thread *thread, int signal);

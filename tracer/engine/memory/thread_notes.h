// Each thread's notes on its stack, which the capture keeps; see tracer/probe/notes.h. They lie in
// the thread's ring while it has one, and else in ctrace.
#pragma once
#include "tracer/engine/state/state.h"

static inline struct thread_notes *notes_of(const struct thread *thread)
{
    return thread->notes.current;
}

void notes_create(struct thread *thread);
void notes_free(struct thread *thread);

// These two are for a thread without a ring.
void notes_clear(struct thread *thread);
void notes_clone(struct thread *child, const struct thread *parent);

void notes_move_to_ring(struct thread *thread, struct thread_notes *in_ring);
void notes_move_from_ring(struct thread *thread);

// For when the thread has run unwatched.
void notes_forget_frames(struct thread *thread);
void notes_forget_hooks(struct thread *thread);
void notes_forget_requests(struct thread *thread);

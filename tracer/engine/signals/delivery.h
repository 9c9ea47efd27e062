// Delivers the program's signals. Its handlers see addresses of the original code, and when they
// return, the thread goes on exactly where it was: no snapshot is lost or taken twice.
#pragma once
#include "tracer/engine/state/state.h"

// Prepares to deliver the signal that the thread has stopped for. Returns whether the thread is to
// be resumed with it. If not, the program ignores it.
bool delivery_begin(struct thread *thread, const siginfo_t *info);

// For the stop after a delivery that is unconfirmed. Returns whether a handler is starting.
bool delivery_confirm(struct thread *thread);

// The thread is back from rt_sigreturn.
void delivery_handler_returned(struct thread *thread);

// The child of a fork is inside the same handlers as its parent.
void delivery_clone(struct thread *child, const struct thread *parent);

// The thread has run unwatched, so its handlers may have returned.
void delivery_forget_handlers(struct thread *thread);

void delivery_note_exec(struct thread *thread);
void delivery_free(struct thread *thread);

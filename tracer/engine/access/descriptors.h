// The descriptors of the spaces' memory. There may be more processes than ctrace can have
// descriptors, so those that were opened longest ago are closed, and opened again on use.
#pragma once
#include "tracer/engine/state/state.h"

// Opening fails for a process that is already dead, or not dumpable. That one then runs unwatched.
void descriptors_open(struct space *space, pid_t tid);
void descriptors_close(struct space *space);

// Once all spaces are closed.
void descriptors_free(struct tracer *tracer);

// Opens the memory of a process that is not dumpable, unless it is open. May inject calls.
void descriptors_unseal(struct thread *thread);

// A descriptor may stop writing to code once the thread that it was opened for has ended. The first
// is called at such an end. The second then replaces it through a stopped thread, and may inject
// calls.
void descriptors_note_exit(const struct thread *thread);
void descriptors_renew(struct thread *thread);

// The thread is about to make the call in its `syscall`.
void descriptors_at_syscall_entry(const struct thread *thread);

// Whether the memory cannot be reached until this running thread has stopped.
bool descriptors_must_await(const struct thread *thread);

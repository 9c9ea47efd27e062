// The tracer's lists of threads and processes.
#pragma once
#include "tracer/engine/state.h"

// Tells the observer. `parent` may be NULL.
struct process *process_create(struct space *space, pid_t pid, const struct process *parent);

struct thread *thread_create(struct process *process, pid_t tid);
void thread_join_space(struct thread *thread, struct space *space);
void thread_leave_space(struct thread *thread);

// For a thread without a ring.
void thread_clear_notes(struct thread *thread);

// With the last thread, its process ends.
void thread_destroy(struct thread *thread);

// Detaches a stopped thread, and destroys it unless it has just been killed or is still awaited.
void thread_release(struct thread *thread);

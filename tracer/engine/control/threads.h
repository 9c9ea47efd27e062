// The tracer's lists of threads and processes.
#pragma once
#include "tracer/engine/state/state.h"

// The observer is notified of the process at once. `parent` may be NULL.
struct process *process_create(struct space *space, pid_t pid, const struct process *parent);

struct thread *thread_create(struct process *process, pid_t tid);

// With the last thread, its process ends.
void thread_destroy(struct thread *thread);

// The same for a thread whose end has been reported with this status.
void thread_reap(struct thread *thread, int status);

// Detaches a stopped thread, and destroys it unless it has just been killed or is still awaited.
void thread_release(struct thread *thread);

// `leader` has reported an exec. Returns the thread that has made it, and destroys all others of
// the process.
struct thread *thread_find_exec_caller(struct thread *leader);

// Gives that thread's process the space and the program that the exec has made.
void thread_move_to_new_space(struct thread *thread);

void threads_free_map(struct tracer *tracer);

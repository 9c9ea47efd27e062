// Whether a thread runs or stands still, and which system call it is in. Every change between the
// values of enum thread_state is made here.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/process/stop.h"

// The thread has reported this stop, and is now being served.
void thread_note_stop(struct thread *thread, enum stop_kind kind);

void thread_run(struct thread *thread, enum task_run how, int signal);

// Leaves a thread stopped, as THREAD_PARKED or THREAD_QUEUED, until thread_end_hold().
void thread_hold(struct thread *thread, enum thread_state state);
void thread_end_hold(struct thread *thread);
void thread_park_queued(struct thread *thread);

void thread_interrupt(struct thread *thread);
void thread_forget_interrupt(struct thread *thread);

// Any other stop swallows an interrupt, so the loop wakes again soon and the caller can repeat it.
void thread_interrupt_if_due(struct thread *thread, uint64_t deadline, uint64_t now);

// Whether the call makes a process or a thread.
bool syscall_is_fork(long number);

void thread_enter_syscall(struct thread *thread, const struct syscall *call);
void thread_leave_syscall(struct thread *thread);

// For a call whose entry may not have been seen.
void thread_set_syscall(struct thread *thread, const struct syscall *call);

// These stops come in the middle of a system call.
void thread_note_clone(struct thread *thread, enum fork_phase phase);
void thread_note_exec(struct thread *thread);

// The thread was killed while it stood at a STOP_CLONE. Its exit stop comes next.
void thread_note_killed_in_clone(struct thread *thread);

void thread_outlast_trace(struct thread *thread);

// Resumes a thread from its exit stop.
void thread_run_to_end(struct thread *thread);

// Returns false if the thread has been killed, and so is still traced.
bool thread_detach(struct thread *thread);

// For a detached child of ctrace's, whose end will still be reported.
void thread_await_end(struct thread *thread);

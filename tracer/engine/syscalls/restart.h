// Some calls fail with EINTR whenever their thread is woken, which under ptrace also happens for
// ignored signals and for the tracer's own requests. ctrace has the kernel make them again unless
// a handler runs, and ends them when their own timeout would have.
#pragma once
#include "tracer/engine/state/state.h"

void restart_at_syscall_entry(struct thread *thread, const struct syscall *next);
void restart_at_syscall_exit(struct thread *thread);

// At a stop for a signal or an interrupt.
void restart_if_woken(struct thread *thread);

// A signal handler or an exec has ended the call.
void restart_cancel(struct thread *thread);

// Before an attach first interrupts the thread, to learn later when its call began.
void restart_note_sleep(struct thread *thread);

struct shortened_timeout {
    int socket; // negative if there is nothing to put back
    int option;
    pid_t tid;
    struct timeval own;
};

// These enclose the detaching of a thread, so that its call still ends on time. Where only ctrace
// can see to that, and the end is near, the first returns false. The thread must then stay traced
// until its next stop, and the second is not called.
bool restart_before_release(struct thread *thread, struct shortened_timeout *ret);
void restart_after_release(const struct shortened_timeout *timeout);

void restart_check_timeout(struct thread *thread, uint64_t now);

// Some calls fail with EINTR whenever their thread is woken, which under ptrace also happens for
// ignored signals and for the tracer's own requests. ctrace has the kernel make them again unless
// a handler runs, and ends them when their own timeout would have.
#pragma once
#include "tracer/engine/state.h"

void restart_at_syscall_entry(struct thread *thread, const struct syscall *next);
void restart_at_syscall_exit(struct thread *thread);

// At a stop for a signal or an interrupt.
void restart_if_woken(struct thread *thread);

// Lets go of the thread so that its call still ends on time. Where only ctrace can see to that, and
// the end is near, this returns false, and the thread is to run on until its next stop.
bool restart_release(struct thread *thread);

void restart_check_timeout(struct thread *thread, uint64_t now);

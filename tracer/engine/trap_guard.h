// A trap or a fault in a thread that blocks or ignores its signal makes the kernel reset the
// signal's action and unblock it, before the tracer hears of it. ctrace's own traps must not show
// that way. So while a space is patched, SIGTRAP is kept unblocked, and only seems blocked to the
// program. For the cases that remain, ctrace keeps the masks and actions, and puts them back.
#pragma once
#include "tracer/engine/state.h"

// Reads the actions, which ctrace has not been watching. May inject calls.
void trap_guard_read_actions(struct thread *thread);

void trap_guard_at_syscall_entry(struct thread *thread);
void trap_guard_at_syscall_exit(struct thread *thread, long result);

// The kernel has set the mask, for a handler or on return from one.
void trap_guard_mask_changed(struct thread *thread, bool still_blocks_trap);
void trap_guard_handler_begins(struct thread *thread, int signal);

// Before the thread resumes: gives it the real mask that goes with its space.
void trap_guard_apply(struct thread *thread);

// ctrace has caused this signal and will not deliver it. May inject calls.
void trap_guard_repair(struct thread *thread, int signal);

// Someone else has sent a SIGTRAP. Returns false if it must stay pending: passing it on then does
// that.
bool trap_guard_admits_trap(struct thread *thread);

// Makes the kernel's action for a guarded signal this one. Injects a call.
bool trap_guard_set_action(struct thread *thread, int signal, struct kernel_action action);

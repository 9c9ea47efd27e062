// A trap or a fault in a thread that blocks or ignores its signal makes the kernel reset the
// signal's action and unblock it, before the tracer sees it. ctrace's own traps must not show
// that way. So while a space is patched, SIGTRAP is kept unblocked, and only seems blocked to the
// program. For the cases that remain, ctrace keeps the masks and actions, and puts them back.
//
// Nor does ctrace let SIGTRAP become ignored meanwhile: the kernel would discard the trap that
// another thread has just run into, and that thread would go on in the middle of an instruction.
#pragma once
#include "tracer/engine/state/state.h"

void trap_guard_at_syscall_entry(struct thread *thread);
void trap_guard_at_syscall_exit(struct thread *thread, long result);

// The kernel has set the mask, for a handler or on return from one.
void trap_guard_mask_changed(struct thread *thread, bool still_blocks_trap);
void trap_guard_handler_begins(struct thread *thread, const struct interruption *interruption);

// Whether the thread was interrupted in a call that sets a mask for as long as it waits.
bool trap_guard_has_own_mask(struct thread *thread);

// Before the thread resumes: gives it the real mask that goes with its space.
void trap_guard_apply(struct thread *thread);

// ctrace has caused this signal and will not deliver it. May inject calls.
void trap_guard_repair(struct thread *thread, int signal);

// Whether this is a SIGTRAP that only ctrace knows to be ignored.
bool trap_guard_ignores(const struct thread *thread, const siginfo_t *info);

// Someone else has sent a SIGTRAP. Returns false if it must stay pending. It is then really
// blocked, so that the kernel queues it again when it is passed on.
bool trap_guard_admits_trap(struct thread *thread, siginfo_t *info);

// A trap of ctrace's has merged with this pending SIGTRAP, and used it up.
void trap_guard_requeue(struct thread *thread, const siginfo_t *info);

// These change the real mask for a signal other than SIGTRAP. The first needs the guard to be on.
void trap_guard_block(struct thread *thread, int signal);
void trap_guard_unblock(struct thread *thread, int signal);

// A new thread starts with the mask of the thread that has made it.
void trap_guard_clone(struct thread *child, const struct thread *parent);

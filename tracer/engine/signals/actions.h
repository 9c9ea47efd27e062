// A process's actions for the signals that ctrace can cause, as the program has set them. The
// kernel may have others; see trap_guard.h.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/probe/rescue.h"

// NULL for any other signal.
const struct kernel_action *actions_of(const struct process *process, uint64_t signal);
bool actions_ignore_trap(const struct process *process);

// Reads the actions, which ctrace has not been watching. May inject calls.
void actions_read(struct thread *thread);

// The program has set this action. The second is for a call that ctrace makes in its place.
void actions_keep(struct process *process, uint64_t signal, struct kernel_action action);
void actions_note(struct process *process, int signal, struct kernel_action action);

// The kernel may no longer know that SIGTRAP is ignored.
void actions_owe_ignore(struct process *process);

// These give the kernel the program's action for SIGTRAP, once no trap can be pending. The first
// does so only if an ignore is owed. Both may inject a call.
void actions_restore_ignore(struct thread *thread);
void actions_restore_trap(struct thread *thread);

// The second leaves `owes_ignore` as it is.
void actions_clone(struct process *child, const struct process *parent);
void actions_copy_guarded(struct process *to, const struct process *from);

// These get and set the action that the kernel has for any signal, by an injected call.
bool actions_query(struct thread *thread, int signal, struct kernel_action *action);
bool actions_install(struct thread *thread, int signal, struct kernel_action action);

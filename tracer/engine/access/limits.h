// When a program lowers its RLIMIT_AS or RLIMIT_DATA, ctrace keeps that limit for it. The kernel
// gets one that is higher by just what ctrace has mapped, so the program has the room that it has
// alone, and is shown the limit that it set. An attach keeps none, as it may be killed.
#pragma once
#include "tracer/engine/state/state.h"

void limits_at_syscall_entry(struct thread *thread);
void limits_at_syscall_exit(struct thread *thread, long result);

// Gives the kernel the limits anew. Call it before ctrace maps more, and after it has unmapped.
void limits_apply(const struct thread *thread);

// Leaves the limits to the kernel, before the process's system calls go unwatched.
void limits_hand_over(const struct thread *thread);

void limits_clone(struct process *child, const struct process *parent);
bool limits_are_kept(const struct process *process);

// How much of what ctrace has mapped counts against this one of MEMORY_LIMITS.
uint64_t limits_own_share(const struct space *space, int which);

// The soft limit that the kernel enforces, and that which the program believes in.
struct soft_limit {
    uint64_t enforced, believed;
};

struct soft_limit limits_read(const struct thread *thread, int which);

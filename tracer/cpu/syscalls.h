// What differs between CPUs in their system calls, other than the numbers of the common ones.
#pragma once
#include "tracer/cpu/registers.h"

// Calls that only older CPUs have, since more general ones have replaced them.
enum legacy_syscall {
    LEGACY_NONE,
    LEGACY_FORK,
    LEGACY_VFORK,
    LEGACY_OPEN,
    LEGACY_CREAT,
    LEGACY_EPOLL_WAIT,
};

enum legacy_syscall legacy_syscall_of(long number);

// Whether this call sets the register that registers_block() reads.
bool syscall_sets_block_register(long number, const uint64_t arguments[SYSCALL_ARGUMENTS]);

// For a thread that stands before a system call instruction: the call that it is about to make.
long registers_next_syscall(const struct registers *registers);
void registers_set_next_syscall(struct registers *registers, long number);

// For a thread at the end of this call: has it make the call again.
void registers_repeat_syscall(struct registers *registers, long number);

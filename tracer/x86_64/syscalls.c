#include "tracer/cpu/syscalls.h"

#include <asm/prctl.h>
#include <sys/syscall.h>

enum legacy_syscall legacy_syscall_of(long number)
{
    switch (number) {
    case SYS_fork:
        return LEGACY_FORK;
    case SYS_vfork:
        return LEGACY_VFORK;
    case SYS_open:
        return LEGACY_OPEN;
    case SYS_creat:
        return LEGACY_CREAT;
    case SYS_epoll_wait:
        return LEGACY_EPOLL_WAIT;
    default:
        return LEGACY_NONE;
    }
}

bool syscall_sets_block_register(long number, const uint64_t arguments[SYSCALL_ARGUMENTS])
{
    return number == SYS_arch_prctl && (int)arguments[0] == ARCH_SET_GS;
}

long registers_next_syscall(const struct registers *registers)
{
    return (long)registers->raw.rax;
}

void registers_set_next_syscall(struct registers *registers, long number)
{
    registers->raw.rax = (uint64_t)number;
}

// The kernel has preserved the arguments.
void registers_repeat_syscall(struct registers *registers, long number)
{
    registers->raw.rip -= SYSCALL_LENGTH;
    registers_set_next_syscall(registers, number);
}

// abi/handler.h for x86-64.
#pragma once

#include "tracer/x86_64/abi/code.h"

#include <signal.h>
#include <ucontext.h>

static inline long raw_syscall(long number, uint64_t a, uint64_t b, uint64_t c, uint64_t d)
{
    register uint64_t fourth __asm__("r10") = d;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(fourth)
                     : "rcx", "r11", "memory");
    return number;
}

static inline bool context_is_at_trap(const ucontext_t *context, const siginfo_t *info,
                                      uint64_t *trap)
{
    *trap = (uint64_t)context->uc_mcontext.gregs[REG_RIP] - TRAP_LENGTH;
    return info->si_code == SI_KERNEL;
}

static inline bool context_trap_is_served(const ucontext_t *context)
{
    return context->uc_mcontext.gregs[REG_EFL] & TRAP_SERVED_FLAG;
}

static inline void context_set_pc(ucontext_t *context, uint64_t pc)
{
    context->uc_mcontext.gregs[REG_RIP] = (greg_t)pc;
}

static inline void context_stop_stepping(ucontext_t *context)
{
    enum { TRAP_FLAG = 0x100 };
    context->uc_mcontext.gregs[REG_EFL] &= ~(greg_t)TRAP_FLAG;
}

// What a signal handler inside the traced program needs, since it has no C library.
#pragma once

#include "abi/port.h"

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <ucontext.h>

// Returns the result, or a negative errno.
static inline long raw_syscall(long number, uint64_t a, uint64_t b, uint64_t c, uint64_t d);

// Whether a trap instruction has raised this SIGTRAP. *trap is where that would be.
static inline bool context_is_at_trap(const ucontext_t *context, const siginfo_t *info,
                                      uint64_t *trap);

// Whether TRAP_SERVED_FLAG is set.
static inline bool context_trap_is_served(const ucontext_t *context);

// These change how the thread goes on when the handler returns.
static inline void context_set_pc(ucontext_t *context, uint64_t pc);
static inline void context_stop_stepping(ucontext_t *context);

#include PORT_HANDLER

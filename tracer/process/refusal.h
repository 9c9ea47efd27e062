// Why the kernel will not let a process be traced, and what to do about it.
#pragma once
#include "base/error.h"

#include <stdbool.h>
#include <sys/types.h>

// `errnum` is what ptrace failed with. `is_child` says that ctrace started the process.
MUST_USE struct error *ptrace_refusal(pid_t pid, int errnum, bool is_child);

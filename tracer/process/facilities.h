// Whether the system has what ctrace cannot do without. A lack that showed only later would harm
// the program, or be blamed on it. docs/installing.md lists what is asked of the kernel.
#pragma once
#include "base/error.h"

#include <sys/types.h>

#define NEEDS_LINUX "ctrace needs Linux 4.7 or later"

// Checks what needs no tracee.
MUST_USE struct error *facilities_check_system(void);

// Tries the rest on a stopped tracee, and leaves it as it was.
MUST_USE struct error *facilities_check_tracee(pid_t tid);

// Both, with a child of ctrace's own, so that a process is attached to only if all will work.
MUST_USE struct error *facilities_check_with_child(void);

// The refusal for a stop of which stop_is_misreported() holds.
MUST_USE struct error *facilities_misreport(void);

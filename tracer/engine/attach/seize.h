// Takes hold of the threads of a running process.
#pragma once
#include "base/error.h"
#include "tracer/process/procfs.h"

// Fails if the process has a seccomp filter of its own.
MUST_USE struct error *seize_check_filter(pid_t pid, const struct proc_status *status);

// Starts to trace all threads, and stops none of them. Returns 0 or an errno.
int seize_threads(pid_t pid, id_list *seized);

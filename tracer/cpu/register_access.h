// The ptrace requests that move a stopped thread's registers. Each CPU has its own.
#pragma once

#include "tracer/cpu/registers.h"

#include <sys/types.h>

// If the thread is gone, both give zeros, and the registers name no system call.
void registers_fetch(pid_t tid, struct registers *registers);
void registers_fetch_vector_state(pid_t tid, uint8_t image[VECTOR_STATE_SIZE]);

void registers_store(pid_t tid, const struct registers *registers);

// Tries all of these requests, and leaves the thread as it was. Returns the name of the first that
// fails, with errno set; or else NULL, having fetched the registers.
const char *registers_failing_request(pid_t tid, struct registers *registers);

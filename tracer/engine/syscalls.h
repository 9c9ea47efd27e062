// The stops at both ends of a system call. They show ctrace the program's input and output, its
// mappings and its signal masks.
#pragma once
#include "tracer/engine/state.h"

void syscall_serve(struct thread *thread);

// Whether it makes a process or a thread.
bool syscall_is_fork(long number);

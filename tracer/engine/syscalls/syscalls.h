// The stops at both ends of a system call. They show ctrace the program's input and output, its
// mappings and its signal masks.
#pragma once
#include "tracer/engine/state/state.h"

// The caller resumes the thread afterwards.
void syscall_serve(struct thread *thread);

// The names of the system calls.
#pragma once

#include "base/buffer.h"

// Adds "system call N" for one that it does not know.
void syscall_add_name(long number, struct buffer *out);

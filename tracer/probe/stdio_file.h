// The part of glibc's FILE that holds back output. Old binaries have putc() compiled in, so glibc
// cannot change these offsets.
#pragma once
#include <stdint.h>

#define STDIO_STDOUT_SYMBOL "_IO_2_1_stdout_"

enum { STDIO_PENDING_OFFSET = 32 };

struct stdio_pending {
    uint64_t start, end; // _IO_write_base and _IO_write_ptr
};

// The part of glibc's FILE that holds back output. Old binaries have putc() compiled in, so glibc
// cannot change these offsets.
#pragma once
#include <stdint.h>

#define STDIO_STDOUT_SYMBOL "_IO_2_1_stdout_"

enum {
    STDIO_PENDING_OFFSET = 32,
    STDIO_DESCRIPTOR_OFFSET = 112,
    STDIO_LOCK_OFFSET = 136,     // of a pointer to the lock
    STDIO_LOCK_OWNER_OFFSET = 8, // within the lock
};

struct stdio_pending {
    uint64_t start, end; // _IO_write_base and _IO_write_ptr
};

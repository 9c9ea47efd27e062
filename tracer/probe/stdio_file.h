// The parts of glibc's FILE that hold back input and output. Old binaries have putc() compiled in,
// so glibc cannot change these offsets.
#pragma once
#include <stdint.h>

#define STDIO_STDOUT_SYMBOL "_IO_2_1_stdout_"
#define STDIO_TABLE_SYMBOL "_IO_file_jumps"

enum { STDIO_PENDING_OFFSET = 32, STDIO_BUFFER_OFFSET = 56, STDIO_TABLE_OFFSET = 216 };

struct stdio_pending {
    uint64_t start, end; // _IO_write_base and _IO_write_ptr
};

#include "tracer/plan/io_calls.h"

#include "base/alloc.h"

#include <string.h>

// The DWARF numbers of the argument registers.
enum { STDOUT = TABLE_ZERO, FIRST = 5, SECOND = 4, FOURTH = 2 };

#define PRINTS(name, stream)                                                                       \
    {                                                                                              \
        name, true, stream                                                                         \
    }
#define OTHER(name)                                                                                \
    {                                                                                              \
        name, false, 0                                                                             \
    }

static const struct io_call calls[] = {
    PRINTS("printf", STDOUT),
    PRINTS("vprintf", STDOUT),
    PRINTS("puts", STDOUT),
    PRINTS("putchar", STDOUT),
    PRINTS("fprintf", FIRST),
    PRINTS("vfprintf", FIRST),
    PRINTS("fputs", SECOND),
    PRINTS("fputc", SECOND),
    PRINTS("putc", SECOND),
    PRINTS("fwrite", FOURTH),
    OTHER("write"),
    OTHER("writev"),
    OTHER("pwrite"),
    OTHER("dprintf"),
    OTHER("perror"),
    OTHER("fflush"),
    OTHER("fclose"),
    OTHER("read"),
    OTHER("readv"),
    OTHER("pread"),
    OTHER("fread"),
    OTHER("fgets"),
    OTHER("getline"),
    OTHER("getchar"),
    OTHER("getc"),
    OTHER("fgetc"),
    OTHER("scanf"),
    OTHER("fscanf"),
    OTHER("open"),
    OTHER("openat"),
    OTHER("fopen"),
    OTHER("send"),
    OTHER("sendto"),
    OTHER("recv"),
    OTHER("recvfrom"),
};

static bool is_any(const char *text, const char *const *choices)
{
    while (*choices && strcmp(text, *choices) != 0)
        choices++;
    return *choices;
}

// glibc has variants: __printf_chk, __isoc99_scanf, putc_unlocked, fopen64.
const struct io_call *io_call_named(const char *name)
{
    static const char *const suffixes[] = { "", "_chk", "_unlocked", "64", NULL };
    if (!name)
        return NULL;
    name += strspn(name, "_");
    if (strncmp(name, "isoc", 4) == 0 && strchr(name, '_'))
        name = strchr(name, '_') + 1;
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        size_t length = strlen(calls[i].name);
        if (strncmp(name, calls[i].name, length) == 0 && is_any(name + length, suffixes))
            return &calls[i];
    }
    return NULL;
}

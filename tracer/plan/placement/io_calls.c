#include "tracer/plan/placement/io_calls.h"

#include "base/alloc.h"
#include "dwarf/elf/elf_data.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/frame/tail_calls.h"

#include <fnmatch.h>
#include <string.h>

// The register that holds the FILE.
enum {
    STDOUT = TABLE_ZERO,
    FIRST = FIRST_ARGUMENT_REGISTER,
    SECOND = SECOND_ARGUMENT_REGISTER,
    FOURTH = FOURTH_ARGUMENT_REGISTER
};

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

static bool is_insertion(const char *name)
{
    static const char *const globs[] = { "std::ostream::*", "std::operator<<*",
                                         "std::__ostream_insert<*" };
    for (size_t i = 0; name && name[0] == 's' && i < COUNT_OF(globs); i++)
        if (fnmatch(globs[i], name, 0) == 0)
            return true;
    return false;
}

// Where std::cout is, or the word that points to it; 0 if the module does not know it.
static uint64_t slot_of_cout(const struct module_plan *module)
{
    size_t count;
    const struct elf_slot *slots = elf_file_slots(module->binary->elf, &count);
    for (size_t i = 0; i < count; i++)
        if (slots[i].name && strcmp(slots[i].name, "_ZSt4cout") == 0)
            return slots[i].address + module->bias;
    const struct elf_symbol *own = elf_file_symbol(module->binary->elf, "_ZSt4cout");
    return own ? own->address + module->bias : 0;
}

// Threads take turns at a call that prints. To spare string streams that, an insertion counts as
// printing only if code shortly before it names std::cout.
static bool follows_cout(const struct function_plan *function, const struct instruction *call)
{
    enum { LONGEST_STATEMENT = 200 };
    uint64_t cout = slot_of_cout(function->module);
    uint32_t immediate = (uint32_t)cout;
    const struct instruction *first = call - MIN(call - function->instructions, LONGEST_STATEMENT);
    for (const struct instruction *at = first; cout && at < call; at++)
        if ((at->relative_at && at->target == cout) ||
            (immediate == cout && memmem(at->bytes, at->length, &immediate, sizeof(immediate))))
            return true;
    return false;
}

const struct io_call *io_call_at(const struct function_plan *function,
                                 const struct instruction *call)
{
    static const struct io_call to_cout = PRINTS("operator<<", STDOUT),
                                to_stream = OTHER("operator<<");
    struct instruction as_call = instruction_is_call(call) ? *call : tail_call_as_call(call);
    const char *name = callee_name(function, &as_call);
    if (is_insertion(name))
        return follows_cout(function, call) ? &to_cout : &to_stream;
    return io_call_named(name);
}

// The handler of tracer/probe/rescue.h.
#include "tracer/probe/rescue.h"

#include "abi/code.h"
#include "abi/handler.h"

#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/syscall.h>

// The chunk is small because the handler may run on a small stack.
enum { PAGE = 4096, CHUNK = 256 };

void rescue_run(int number, siginfo_t *info, ucontext_t *context, struct rescue_data *data);

uint64_t rescue_before_handler(int number, struct rescue_data *data);

// A kernel may let only a tracer write to code through /proc. A policy may also forbid code that is
// writable; dropping the process's own copy of the page then brings back that of the file.
static void restore_unforced(volatile uint8_t *code, const uint8_t *original, uint64_t size)
{
    uint64_t start = (uint64_t)code / PAGE * PAGE, length = (uint64_t)code + size - start;
    if (raw_syscall(SYS_mprotect, start, length, PROT_READ | PROT_WRITE | PROT_EXEC, 0) < 0) {
        raw_syscall(SYS_madvise, start, length, MADV_DONTNEED, 0);
        return;
    }
    for (uint64_t i = 0; i < size; i++)
        if (code[i] == TRAP_BYTE)
            code[i] = original[i];
    raw_syscall(SYS_mprotect, start, length, PROT_READ | PROT_EXEC, 0);
}

// The library may have been unloaded, and something else be there by now.
static void restore_chunk(long fd, uint64_t address, const uint8_t *original, uint64_t size)
{
    uint8_t present[CHUNK];
    bool has_traps = false;
    if (raw_syscall(SYS_pread64, fd, (uint64_t)present, size, address) != (long)size)
        return;
    for (uint64_t i = 0; i < size; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): the kernel filled it
        if (present[i] != original[i] && present[i] != TRAP_BYTE)
            return;
        has_traps |= present[i] != original[i];
    }
    if (has_traps && raw_syscall(SYS_pwrite64, fd, (uint64_t)original, size, address) != (long)size)
        restore_unforced((volatile uint8_t *)address, original, size);
}

// All at once, so that no thread meets another breakpoint when it has SIGTRAP blocked again.
static void restore_all(const struct rescue_data *data)
{
    long fd = raw_syscall(SYS_openat, (uint64_t)AT_FDCWD, (uint64_t) "/proc/thread-self/mem",
                          O_RDWR | O_CLOEXEC, 0);
    if (fd < 0)
        return;
    for (const struct rescue_text *text = data->texts; text < data->texts + RESCUE_MOST_TEXTS;
         text++)
        for (uint64_t at = 0; at < text->size; at += CHUNK)
            restore_chunk(fd, text->start + at, (const uint8_t *)text->original + at,
                          text->size - at < CHUNK ? text->size - at : CHUNK);
    raw_syscall(SYS_close, fd, 0, 0, 0);
}

static void restore_code(struct rescue_data *data, uint64_t trap, const uint8_t *original)
{
    uint64_t all_signals = UINT64_MAX, mask = 0;
    raw_syscall(SYS_rt_sigprocmask, SIG_SETMASK, (uint64_t)&all_signals, (uint64_t)&mask,
                sizeof(mask));
    // The lock names its process: a fork can copy it while another thread holds it.
    uint32_t self = (uint32_t)raw_syscall(SYS_getpid, 0, 0, 0, 0);
    while (__atomic_exchange_n(&data->lock, self, __ATOMIC_ACQUIRE) == self)
        raw_syscall(SYS_sched_yield, 0, 0, 0, 0);
    if (!data->has_restored)
        restore_all(data);
    __atomic_store_n(&data->has_restored, true, __ATOMIC_RELEASE);
    // The process may be unable to open its own memory, or its code may differ in other ways too.
    if (original && *(volatile uint8_t *)trap == TRAP_BYTE)
        restore_unforced((volatile uint8_t *)trap, original, 1);
    __atomic_store_n(&data->lock, 0, __ATOMIC_RELEASE);
    raw_syscall(SYS_rt_sigprocmask, SIG_SETMASK, (uint64_t)&mask, 0, sizeof(mask));
}

// Returns the handler to go on to.
uint64_t rescue_before_handler(int number, struct rescue_data *data)
{
    if (!__atomic_load_n(&data->has_restored, __ATOMIC_ACQUIRE))
        restore_code(data, 0, NULL);
    return data->handlers[number];
}

// The byte that a breakpoint at `address` replaces, or NULL if a trap there is the program's own.
static const uint8_t *replaced_byte(const struct rescue_data *data, uint64_t address)
{
    for (const struct rescue_text *text = data->texts; text < data->texts + RESCUE_MOST_TEXTS;
         text++) {
        if (address - text->start >= text->size)
            continue;
        const uint8_t *byte = (const uint8_t *)text->original + (address - text->start);
        return byte_ends_trap(byte, address > text->start) ? NULL : byte;
    }
    return NULL;
}

static void pass_on(siginfo_t *info, ucontext_t *context, const struct kernel_action *action)
{
    if (action->handler > (uint64_t)SIG_IGN) {
        ((void (*)(int, siginfo_t *, void *))action->handler)(SIGTRAP, info, context);
    } else if (action->handler == (uint64_t)SIG_DFL || info->si_code > 0) {
        struct kernel_action fatal = { 0 };
        raw_syscall(SYS_rt_sigaction, SIGTRAP, (uint64_t)&fatal, 0, sizeof(fatal.mask));
        raw_syscall(SYS_rt_tgsigqueueinfo, raw_syscall(SYS_getpid, 0, 0, 0, 0),
                    raw_syscall(SYS_gettid, 0, 0, 0, 0), SIGTRAP, (uint64_t)info);
    }
}

void rescue_run(int number, siginfo_t *info, ucontext_t *context, struct rescue_data *data)
{
    (void)number;
    uint64_t trap;
    const uint8_t *original =
        context_is_at_trap(context, info, &trap) ? replaced_byte(data, trap) : NULL;
    if (info->si_code == TRAP_TRACE || context_trap_is_served(context)) {
        context_stop_stepping(context);
        restore_code(data, 0, NULL);
    } else if (original) {
        context_stop_stepping(context);
        context_set_pc(context, trap);
        restore_code(data, trap, original);
    } else {
        pass_on(info, context, &data->program_action);
    }
}

#include "tracer/engine/crash/report.h"

#include "tracer/engine/capture/position.h"
#include "tracer/engine/capture/snapshots.h"
#include "tracer/engine/capture/stack.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/crash/culprit.h"
#include "tracer/engine/crash/exception.h"
#include "tracer/engine/crash/waits.h"

enum { OVERFLOW_REACH = 64 * 1024 };

// The culprit is the thread that was last given the signal, or else the main one.
static bool is_culprit(const struct thread *thread, int signal)
{
    const struct thread *culprit = NULL;
    if (thread->delivery.is_unconfirmed &&
        thread->delivery.info.si_signo == signal) // the first of several will do
        return true;
    vector_each(each, &thread->space->threads) {
        const struct thread *other = *each;
        if (other->process == thread->process && other->delivery.info.si_signo == signal &&
            (!culprit || other->delivery.number > culprit->delivery.number))
            culprit = other;
    }
    return culprit ? culprit == thread : thread->task.tid == thread->process->pid;
}

bool crash_is_due(const struct thread *thread, int signal)
{
    return !thread->process->crash.was_emitted && is_culprit(thread, signal);
}

static struct crash crash_of(const struct thread *thread, int signal)
{
    return (struct crash){ .signal = thread->delivery.info.si_signo == signal
                                         ? thread->delivery.info
                                         : (siginfo_t){ .si_signo = signal } };
}

// A guard that madvise() has installed lies inside its mapping, where only a failing read shows it.
static bool is_beyond_stack(const struct thread *thread, uint64_t sp, const siginfo_t *fault)
{
    uint8_t byte;
    return !readable_extent(thread->space->readable.ranges, 0, sp - RED_ZONE_SIZE) ||
           (fault->si_code == SEGV_MAPERR &&
            readable_extent(thread->space->readable.ranges, 0, (uint64_t)fault->si_addr) &&
            !memory_read(&thread->space->memory, sp - RED_ZONE_SIZE, &byte, 1));
}

// The search counts real frames, so of those that share one it gets only the innermost with values.
static struct culprit find_culprit(struct inquiry *inquiry, struct stack_reader *reader,
                                   const struct crash *crash)
{
    struct stack_frame *real = arena_zeroed(&reader->bytes, reader->unwound.count, sizeof(*real));
    for (size_t i = 0; i < reader->frames.count; i++)
        if (!real[reader->real_indexes.items[i]].snapshot.site)
            real[reader->real_indexes.items[i]] = reader->frames.items[i];
    struct crash *plain = arena_copy(&reader->bytes, crash, sizeof(*crash));
    plain->stack.frames = real;
    plain->stack.count = reader->unwound.count;
    return culprit_find(inquiry, reader->thread, plain, reader->unwound.items);
}

void crash_emit(struct thread *thread, int signal)
{
    struct stack_reader reader = { .thread = thread };
    struct crash crash = crash_of(thread, signal);
    thread->process->crash.was_emitted = true;
    const struct registers *registers = task_registers(&thread->task);
    uint64_t address = (uint64_t)crash.signal.si_addr, sp = registers_sp(registers);
    bool is_fault = crash.signal.si_signo == SIGSEGV && crash.signal.si_code > 0 &&
                    crash.signal.si_code != SI_KERNEL;
    if (registers_are_64_bit(registers))
        crash.stack = stack_read(&reader, is_fault && address == registers_pc(registers));
    crash.is_stack_overflow = is_fault && address + RED_ZONE_SIZE >= sp &&
                              address < sp + OVERFLOW_REACH &&
                              is_beyond_stack(thread, sp, &crash.signal);
    crash.uncaught = exception_find(thread, &crash.stack, &reader.bytes);
    struct inquiry inquiry = { 0 };
    crash.culprit = find_culprit(&inquiry, &reader, &crash);
    if (!position_is_in_copy(thread)) // a call may have been cut short
        snapshot_emit_unseen(thread, UNSEEN_CALL);
    observer_for_event(thread)->crash(thread->process->client, thread->number, &crash);
    inquiry_free(&inquiry);
    stack_reader_free(&reader);
}

void crash_emit_without_stack(struct thread *thread, int signal)
{
    if (thread->process->crash.was_emitted)
        return;
    struct crash crash = crash_of(thread, signal);
    observer_for_event(thread)->crash(thread->process->client, thread->number, &crash);
}

void crash_emit_thread_dump(struct thread *thread)
{
    enum { MOST_THREADS = 256 };
    if (!observer_of(thread)->thread_dump || thread->process->crash.dump_count++ >= MOST_THREADS ||
        !registers_are_64_bit(task_registers(&thread->task)))
        return;
    struct stack_reader reader = { .thread = thread };
    struct thread_dump dump = { thread->task.tid, .stack = stack_read(&reader, false) };
    waits_find(thread, &reader.bytes, &dump);
    observer_for_event(thread)->thread_dump(thread->process->client, &dump);
    stack_reader_free(&reader);
}

void crash_emit_panic(struct thread *thread, const char *message)
{
    struct stack_reader reader = { .thread = thread };
    struct stack_trace stack = stack_read(&reader, false);
    snapshot_emit_unseen(thread, UNSEEN_CALL);
    observer_for_event(thread)->panics(thread->process->client, thread->number, &stack, message);
    stack_reader_free(&reader);
}

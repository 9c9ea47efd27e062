#include "tracer/engine/capture/stdout_watch.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/capture/taker.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/plan/module.h"
#include "tracer/probe/stdio_file.h"

// The printer may be waiting for a lock that a queued thread holds.
enum { LONGEST_TURN = 100 * MILLISECOND };

void stdout_watch_find_file(struct space *space)
{
    struct stdout_watch *watch = &space->stdout_watch;
    vector_each(module, &space->modules.list) {
        if (space->modules.has_functions && !watch->file &&
            binary_may_hold_libc((*module)->plan->binary))
            watch->file = module_symbol((*module)->plan, STDIO_STDOUT_SYMBOL);
    }
}

void stdout_watch_emit(struct thread *thread, const struct snapshot_output *output)
{
    struct space *space = thread->space;
    size_t size = MIN(output->size, space->tracer->options.most_output_bytes);
    struct transfer transfer = { TRANSFER_WRITE, ENDPOINT_STANDARD,
                                 "stdout",       .bytes = output->bytes,
                                 .size = size,   .omitted = output->size - size };
    space->stdout_watch.seen = output->end;
    if (output->size)
        observer_for_event(thread)->transfer(thread->process->client, thread->number, &transfer);
}

static struct stdio_pending read_pending(const struct space *space)
{
    struct stdio_pending pending = { 0 };
    if (space->stdout_watch.file)
        memory_read(&space->memory, space->stdout_watch.file + STDIO_PENDING_OFFSET, &pending,
                    sizeof(pending));
    return pending;
}

void stdout_watch_inherit(struct space *space)
{
    struct stdout_watch *watch = &space->stdout_watch;
    struct stdio_pending pending = read_pending(space);
    watch->seen = watch->inherited = pending.end > pending.start ? pending.end : 0;
    watch->flusher = NULL;
    watch->muted_by = 0;
}

// After a flush, until glibc has emptied the buffer, old bytes would look new.
static bool may_be_stale(const struct thread *thread, uint64_t end)
{
    const struct stdout_watch *watch = &thread->space->stdout_watch;
    bool is_unsettled = watch->muted_by || (watch->flusher && watch->flusher != thread);
    return is_unsettled && !watch->seen && end == watch->flushed_end &&
           !thread->printing.is_flushing;
}

void stdout_watch_sample(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (watch->flusher == thread)
        watch->flusher = NULL;
    if (!watch->file || !space_is_patched(thread->space))
        return;
    struct snapshot_output output = taker_output(thread);
    if (output.end && !may_be_stale(thread, output.end))
        stdout_watch_emit(watch->printer && !thread->printing.owes_sample ? watch->printer : thread,
                          &output);
}

static void emit_inherited(struct thread *thread, uint64_t start)
{
    struct space *space = thread->space;
    uint64_t size = space->stdout_watch.inherited - start;
    uint64_t kept = MIN(size, space->tracer->options.most_output_bytes);
    AUTO_BUFFER struct buffer bytes = { 0 };
    if (memory_read(&space->memory, start, buffer_reserve(&bytes, kept), kept))
        stdout_watch_emit(thread,
                          &(struct snapshot_output){ bytes.bytes, size, space->stdout_watch.seen });
}

void stdout_watch_before_write(struct thread *thread, int fd, uint64_t address)
{
    struct stdio_pending pending =
        fd == 1 ? read_pending(thread->space) : (struct stdio_pending){ 0 };
    thread->printing.is_flushing = address >= pending.start && address < pending.end;
    if (!thread->printing.is_flushing)
        return;
    struct stdout_watch *watch = &thread->space->stdout_watch;
    watch->flushed_end = pending.end;
    if (watch->inherited > address && watch->inherited <= pending.end)
        emit_inherited(thread, address);
    watch->inherited = 0;
}

bool stdout_watch_end_flush(struct thread *thread)
{
    bool was_flushing = thread->printing.is_flushing;
    thread->printing.is_flushing = false;
    return was_flushing;
}

void stdout_watch_after_flush(struct thread *thread, long written)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (written >= 0 && thread->syscall.arguments[1] + (uint64_t)written < watch->flushed_end)
        return; // the rest follows
    watch->seen = watch->muted_by = 0;
    watch->flusher = thread;
}

void stdout_watch_handler_begins(struct thread *thread, uint64_t frame)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (watch->flusher == thread && !watch->seen && !watch->muted_by &&
        read_pending(thread->space).end == watch->flushed_end)
        watch->muted_by = frame;
}

void stdout_watch_handler_ends(struct thread *thread, uint64_t frame)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (watch->muted_by == frame) {
        watch->muted_by = 0;
        watch->flusher = thread;
    }
}

static void begin_turn(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    thread->printing.turn_ticket = 0;
    thread->printing.owes_sample = true;
    watch->printer = thread;
    watch->turn_ends = clock_now() + LONGEST_TURN;
}

void stdout_watch_ask_for_turn(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (!watch->is_shared || !watch->file)
        return;
    if (watch->printer || watch->queued) {
        thread->printing.turn_ticket = ++watch->tickets;
        watch->queued++;
    } else {
        begin_turn(thread);
    }
}

void stdout_watch_end_turn(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (thread->printing.owes_sample && (!watch->printer || watch->printer == thread))
        stdout_watch_sample(thread);
    thread->printing.owes_sample = false;
    if (watch->printer == thread)
        watch->printer = NULL;
}

struct thread *stdout_watch_next_printer(struct space *space, uint64_t now)
{
    struct stdout_watch *watch = &space->stdout_watch;
    if (!watch->queued ||
        (watch->printer && !schedule_is_due(space->tracer, watch->turn_ends, now)))
        return NULL;
    struct thread *next = NULL;
    vector_each(thread, &space->threads)
        if ((*thread)->run.state == THREAD_QUEUED &&
            (!next || (*thread)->printing.turn_ticket < next->printing.turn_ticket))
            next = *thread;
    if (next) {
        watch->queued--;
        begin_turn(next);
    }
    return next;
}

void stdout_watch_forget(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (thread->printing.turn_ticket && ASSERT(watch->queued > 0))
        watch->queued--;
    thread->printing.turn_ticket = 0;
    thread->printing.owes_sample = false;
    if (watch->printer == thread)
        watch->printer = NULL;
    if (watch->flusher == thread)
        watch->flusher = NULL;
}

void stdout_watch_add_thread(struct space *space)
{
    space->stdout_watch.is_shared |= space->threads.count > 1;
}

void stdout_watch_unshare_if_alone(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (watch->is_shared && thread->space->threads.count == 1) {
        stdout_watch_end_turn(thread);
        stdout_watch_forget(thread);
        watch->is_shared = false;
    }
}

void stdout_watch_forget_seen(struct space *space)
{
    space->stdout_watch.seen = 0;
}

struct stdout_watch stdout_watch_clone(const struct stdout_watch *parent)
{
    return (struct stdout_watch){ .file = parent->file,
                                  .seen = parent->seen,
                                  .inherited = parent->seen };
}

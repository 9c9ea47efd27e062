#include "session/observer.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "session/crash/crash_report.h"
#include "session/crash/exceptions.h"
#include "session/crash/stack_frames.h"
#include "session/crash/thread_report.h"
#include "session/process/process_trace.h"

// The client that the tracer passes to each call for a process.
struct observed_process {
    struct process_trace trace;
    struct observed_processes *all;
    struct exceptions exceptions;
    struct thread_report threads;
    size_t attached_threads;
    enum crash_kind crash; // of the latest that was reported
};

static struct process_trace *trace_of(void *client)
{
    return &((struct observed_process *)client)->trace;
}

static struct recorder *recorder_of(void *client)
{
    return trace_of(client)->recorder;
}

static const struct session_listener *listener_of(void *client)
{
    return trace_of(client)->recording->listener;
}

static void *process_begins(void *context, struct process *process, void *parent)
{
    struct observed_process *observed = NEW(struct observed_process);
    observed->all = context;
    process_trace_init(&observed->trace, observed->all->recording, process,
                       parent ? trace_of(parent) : NULL);
    vector_push(&observed->all->traces, &observed->trace);
    return observed;
}

static void report_progress(const struct observed_processes *all)
{
    const struct recording *recording = all->recording;
    uint64_t steps = recording->outcome.steps, bytes = recording->outcome.bytes;
    bool is_recording = false;
    vector_each(trace, &all->traces) {
        steps += feed_totals((*trace)->feed).steps;
        bytes += process_trace_bytes(*trace);
        is_recording |= !(*trace)->is_closed;
    }
    if (is_recording)
        recording->listener->progress(recording->listener->context, steps, bytes);
}

// A killed ctrace loses only what its logs hold back, so that is stored within a second.
static uint64_t tick(void *context)
{
    enum { FLUSH_DELAY = 800 * MILLISECOND };
    struct observed_processes *all = context;
    const struct session_listener *listener = all->recording->listener;
    if (listener->wants_progress(listener->context))
        report_progress(all);
    uint64_t now = clock_now();
    if (!all->flush_at)
        all->flush_at = now + FLUSH_DELAY;
    if (now < all->flush_at)
        return all->flush_at;
    vector_each(trace, &all->traces)
        feed_flush((*trace)->feed);
    all->flush_at = 0;
    return NEVER;
}

static enum demand demand(void *client)
{
    return process_trace_demand(trace_of(client));
}

static void crowded_out(void *client)
{
    process_trace_close_for_memory(trace_of(client));
}

static void snapshot(void *client, uint32_t thread, const struct snapshot *taken)
{
    process_trace_snapshot(trace_of(client), thread, taken);
}

static void hook(void *client, uint32_t thread, const struct hook_record *record)
{
    recorder_hook(recorder_of(client), thread, record);
}

static struct records_taken records(void *client, uint32_t thread, struct record_series series)
{
    return process_trace_records(trace_of(client), thread, series);
}

static void unseen(void *client, uint32_t thread, enum unseen_cause cause)
{
    recorder_unseen(recorder_of(client), thread, cause);
}

static void block(void *client, uint32_t thread, enum heap_change change,
                  const struct region_answer *changed)
{
    recorder_block(recorder_of(client), thread, change, changed);
}

static void survey(void *client, const struct survey *found)
{
    recorder_survey(recorder_of(client), found);
}

static void remapped(void *client, uint32_t thread, uint64_t start, uint64_t end,
                     enum remapping how)
{
    recorder_remapped(recorder_of(client), thread, start, end, how);
}

static void mappings(void *client, const struct readable_ranges *ranges)
{
    feed_note_mappings(trace_of(client)->feed, ranges);
}

static void stack(void *client, uint32_t thread, const struct stack_trace *found, bool is_attach)
{
    VECTOR(struct snapshot) frames = { 0 };
    for (size_t i = found->count; i-- > 0;)
        if (found->frames[i].snapshot.site)
            vector_push(&frames, found->frames[i].snapshot);
    recorder_stack(recorder_of(client), thread, frames.items, frames.count, is_attach);
    vector_free(&frames);
    struct observed_process *observed = client;
    const struct session_listener *listener = listener_of(client);
    if (is_attach && innermost_recorded_frame(found))
        listener->attached_thread(listener->context, ++observed->attached_threads, found);
}

static enum io_kind io_kind_of(const struct transfer *transfer)
{
    static const enum io_kind kinds[][2] = {
        [ENDPOINT_STANDARD] = { IO_READ, IO_WRITE },
        [ENDPOINT_FILE] = { IO_READ_FILE, IO_WRITE_FILE },
        [ENDPOINT_SOCKET] = { IO_SOCKET, IO_SOCKET },
        [ENDPOINT_OTHER] = { IO_READ_OTHER, IO_WRITE_OTHER },
    };
    if (transfer->kind == TRANSFER_OPEN)
        return IO_OPEN;
    enum io_kind kind = kinds[transfer->endpoint][transfer->kind == TRANSFER_WRITE];
    // CodeTracer's terminal pane would show the reason for the failure as if it had been printed.
    return kind == IO_WRITE && transfer->errnum ? IO_WRITE_OTHER : kind;
}

// A program that reads all files around it would otherwise read its own trace without end.
static void note_opening(struct observed_processes *all, const char *path)
{
    struct recording *recording = all->recording;
    if (!output_folder_note_opening(&recording->folder, path))
        return;
    AUTO_FREE char *message = alloc_format(
        "the program has opened its own trace, %s, and may behave otherwise than alone; record "
        "with -o to a folder that it does not look at",
        recording->folder.hold.path);
    notices_warn(&recording->notices, message);
    vector_each(trace, &all->traces)
        process_trace_hide_from_program(*trace, path);
}

static void transfer(void *client, uint32_t thread, const struct transfer *done)
{
    struct observed_process *observed = client;
    const struct session_listener *listener = listener_of(client);
    struct io_event io = { io_kind_of(done), done->errnum != 0, done->label,
                           done->bytes,      done->size,        done->omitted };
    AUTO_FREE char *reason = NULL;
    if (io.kind == IO_READ || io.kind == IO_SOCKET)
        io.label = "";
    if (io.failed) {
        const char *name = strerrorname_np(done->errnum);
        io.content = reason = alloc_format("%s failed: %s (%s)", done->call, strerror(done->errnum),
                                           name ? name : "unknown");
        io.size = strlen(reason);
    } else if (io.kind == IO_WRITE) {
        listener->output(listener->context, strcmp(io.label, "stderr") ? 1 : 2, io.content,
                         io.size);
    }
    if (io.kind == IO_OPEN && !io.failed)
        note_opening(observed->all, io.label);
    if (io.kind == IO_WRITE && strcmp(io.label, "stderr") == 0)
        exceptions_note_stderr(&observed->exceptions, io.content, io.size);
    recorder_io(recorder_of(client), thread, &io);
}

static void before_transfer(void *client, int fd)
{
    const struct session_listener *listener = listener_of(client);
    listener->before_transfer(listener->context, fd);
}

static void handler_begins(void *client, uint32_t thread, uint64_t frame)
{
    recorder_signal_begins(recorder_of(client), thread, frame);
}

static void handler_ends(void *client, uint32_t thread, uint64_t frame)
{
    recorder_signal_ends(recorder_of(client), thread, frame);
}

static void code_unloaded(void *client)
{
    process_trace_code_unloaded(trace_of(client));
}

static void exec(void *client, uint32_t thread)
{
    process_trace_exec(trace_of(client), thread);
}

static void throws(void *client, uint32_t thread, const struct uncaught *thrown,
                   const struct site *site)
{
    struct observed_process *observed = client;
    exceptions_log_throw(&observed->exceptions, observed->trace.feed, thread, thrown);
    exceptions_note_throw(&observed->exceptions, thrown->object,
                          site ? site : recorder_current_site(recorder_of(client), thread));
}

static void panics(void *client, uint32_t thread, const struct stack_trace *found,
                   const char *message)
{
    const struct stack_frame *frame = innermost_recorded_frame(found);
    if (frame)
        process_trace_panic(trace_of(client), thread, &frame->snapshot, message);
}

static void crash(void *client, uint32_t thread, const struct crash *fatal)
{
    struct observed_process *observed = client;
    enum crash_kind kind = crash_report(&observed->trace, &observed->exceptions, thread, fatal);
    if (kind != CRASH_UNREPORTED)
        observed->crash = kind;
}

static void thread_dump(void *client, const struct thread_dump *last)
{
    thread_report_add(&((struct observed_process *)client)->threads, last);
}

static void thread_ends(void *client, uint32_t thread)
{
    recorder_thread_ends(recorder_of(client), thread);
}

// After a fault the threads matter only in a deadlock. After another signal, any one may matter.
static void report_threads(struct observed_process *observed)
{
    const struct process_trace *trace = &observed->trace;
    const struct session_listener *listener = trace->recording->listener;
    // With --last, the threads' numbers are not those of the trace that is stored.
    thread_report_finish(&observed->threads, trace->thread_ids.items,
                         trace->recording->settings->last ? 0 : trace->thread_ids.count);
    if (observed->threads.has_deadlock || (observed->crash == CRASH_BY_OTHER_SIGNAL &&
                                           thread_report_adds_to_stack(&observed->threads)))
        listener->threads(listener->context, &observed->threads);
}

static void process_ends(void *client, enum process_fate fate, int status)
{
    struct observed_process *observed = client;
    process_trace_close(&observed->trace);
    if (observed->crash != CRASH_UNREPORTED)
        report_threads(observed);
    process_trace_end(&observed->trace, fate, status);
    vector_each(listed, &observed->all->traces)
        if (*listed == &observed->trace)
            vector_swap_remove(&observed->all->traces, listed);
    exceptions_free(&observed->exceptions);
    thread_report_free(&observed->threads);
    free(observed);
}

void observed_processes_free(struct observed_processes *processes)
{
    vector_free(&processes->traces);
}

struct observer observer_for(struct observed_processes *processes)
{
    return (struct observer){
        .context = processes,
        .process_begins = process_begins,
        .tick = tick,
        .demand = demand,
        .snapshot = snapshot,
        .hook = hook,
        .records = records,
        .unseen = unseen,
        .block = block,
        .survey = survey,
        .remapped = remapped,
        .mappings = mappings,
        .stack = stack,
        .transfer = transfer,
        .before_transfer = before_transfer,
        .handler_begins = handler_begins,
        .handler_ends = handler_ends,
        .crowded_out = crowded_out,
        .code_unloaded = code_unloaded,
        .exec = exec,
        .throws = throws,
        .panics = panics,
        .crash = crash,
        .thread_dump = thread_dump,
        .thread_ends = thread_ends,
        .process_ends = process_ends,
    };
}

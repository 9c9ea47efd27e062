#include "cli/recording/observer.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "cli/recording/crash_report.h"
#include "cli/recording/process_trace.h"
#include "cli/recording/stack_report.h"
#include "log/format.h"

static void *process_begins(void *session, struct process *process, void *parent)
{
    return process_trace_create(session, process, parent);
}

static void show_progress(struct session *session)
{
    uint64_t steps = session->outcome.steps, bytes = session->outcome.bytes;
    bool is_recording = false;
    vector_each(trace, &session->traces) {
        steps += feed_totals((*trace)->feed).steps;
        bytes += process_trace_bytes(*trace);
        is_recording |= !(*trace)->is_closed;
    }
    if (is_recording)
        progress_show(&session->progress, steps, bytes);
}

// A killed ctrace loses only what its logs hold back, so that is stored within a second.
static uint64_t tick(void *context)
{
    enum { FLUSH_DELAY = 800 * MILLISECOND };
    struct session *session = context;
    if (progress_is_due(&session->progress))
        show_progress(session);
    uint64_t now = clock_now();
    if (!session->flush_at)
        session->flush_at = now + FLUSH_DELAY;
    if (now < session->flush_at)
        return session->flush_at;
    vector_each(trace, &session->traces)
        feed_flush((*trace)->feed);
    session->flush_at = 0;
    return NEVER;
}

static enum demand demand_after_end(const struct process_trace *trace)
{
    return process_trace_wants_descendants(trace) ? DEMAND_DESCENDANTS : DEMAND_NOTHING;
}

static enum demand demand(void *client)
{
    static const enum demand demands[] = { [INTEREST_ALL] = DEMAND_ALL,
                                           [INTEREST_ENTRY_CALL] = DEMAND_ENTRY_CALL,
                                           [INTEREST_ENTRIES] = DEMAND_ENTRIES };
    struct process_trace *trace = client;
    if (trace->is_closed)
        return demand_after_end(trace);
    // With --last no event comes until the end, but the order of the folders is decided now.
    if (!trace->has_begun && feed_totals(trace->feed).steps)
        process_trace_begin(trace);
    if (trace->has_begun && trace->session->settings->last)
        process_trace_note_modules(trace);
    streaming_tidy(&trace->streaming);
    if (trace->has_begun && !trace->streaming.live && feed_is_open(trace->feed))
        log_stop_listening(feed_log(trace->feed));
    enum interest interest = recorder_interest(trace->recorder);
    bool comes_too_late = !trace->has_begun && trace->session->is_over_budget;
    if (interest != INTEREST_NONE && !process_trace_is_broken(trace) && !comes_too_late)
        return demands[interest];
    process_trace_close(trace);
    return demand_after_end(trace);
}

static void crowded_out(void *client)
{
    struct process_trace *trace = client;
    if (trace->is_closed)
        return;
    trace->limit = "memory";
    AUTO_FREE char *message =
        alloc_format("recording stopped in process %d, which needs all the memory that its limits "
                     "allow, and runs on; raise `ulimit -v`, `-d` or `-l` to record the rest",
                     process_id(trace->process));
    session_warn(trace->session, message);
    process_trace_close(trace);
}

static struct recorder *recorder_of(void *client)
{
    return ((struct process_trace *)client)->recorder;
}

static void snapshot(void *client, uint32_t thread, const struct snapshot *taken)
{
    struct process_trace *trace = client;
    // A child is forked in order to run its next program, so that is the one to name.
    if (trace->has_new_program && trace->has_begun && !trace->is_main)
        program_copy(process_program(trace->process), &trace->program);
    trace->has_new_program = false;
    recorder_snapshot(trace->recorder, thread, taken);
}

static void hook(void *client, uint32_t thread, const struct hook_record *record)
{
    recorder_hook(recorder_of(client), thread, record);
}

static struct records_taken lean_records(void *client, uint32_t thread, const uint8_t *bytes,
                                         size_t size)
{
    return recorder_lean_records(recorder_of(client), thread, bytes, size);
}

static void unseen(void *client, uint32_t thread, enum unseen_cause cause)
{
    recorder_unseen(recorder_of(client), thread, cause);
}

static void block(void *client, uint32_t thread, enum heap_news news,
                  const struct region_answer *changed)
{
    recorder_block(recorder_of(client), thread, news, changed);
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
    feed_note_mappings(((struct process_trace *)client)->feed, ranges);
}

static void stack(void *client, uint32_t thread, const struct stack_trace *found, bool is_attach)
{
    VECTOR(struct snapshot) frames = { 0 };
    for (size_t i = found->count; i-- > 0;)
        if (found->frames[i].snapshot.site)
            vector_push(&frames, found->frames[i].snapshot);
    recorder_stack(recorder_of(client), thread, frames.items, frames.count, is_attach);
    vector_free(&frames);
    if (is_attach)
        stack_report_at_attach(client, found);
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
    // The terminal pane would show the reason for the failure as if it had been printed.
    return kind == IO_WRITE && transfer->errnum ? IO_WRITE_OTHER : kind;
}

static void note_opening_of_log(const struct session *session, const char *path)
{
    vector_each(each, &session->traces) {
        const struct process_trace *trace = *each;
        AUTO_FREE char *folder =
            trace->store && trace->folder ? realpath(trace->folder, NULL) : NULL;
        AUTO_FREE char *own = folder ? alloc_format("%s/" LOG_FILE, folder) : NULL;
        if (own && strcmp(own, path) == 0)
            log_store_move_to_copy(trace->store);
    }
}

// A program that reads all files around it would feed on its own trace, without end.
static void note_opening(struct session *session, const char *path)
{
    if (!session->real_folder ||
        (strcmp(path, session->real_folder) != 0 && !path_is_under(path, session->real_folder)))
        return;
    if (strcmp(path_file_name(path), LOG_FILE) == 0)
        note_opening_of_log(session, path);
    if (session->is_read_by_program)
        return;
    session->is_read_by_program = true;
    AUTO_FREE char *message = alloc_format(
        "the program has opened its own trace, %s, and may behave otherwise than alone; record "
        "with -o to a folder that it does not look at",
        session->folder.path);
    session_warn(session, message);
    vector_each(trace, &session->traces)
        streaming_withdraw(&(*trace)->streaming);
}

static void transfer(void *client, uint32_t thread, const struct transfer *done)
{
    struct process_trace *trace = client;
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
        progress_note_output(&trace->session->progress, strcmp(io.label, "stderr") ? 1 : 2,
                             io.content, io.size);
    }
    if (io.kind == IO_OPEN && !io.failed)
        note_opening(trace->session, io.label);
    if (io.kind == IO_WRITE && strcmp(io.label, "stderr") == 0)
        unwinding_note_stderr(trace, io.content, io.size);
    recorder_io(trace->recorder, thread, &io);
}

static void before_transfer(void *client, int fd)
{
    progress_before_transfer(&((struct process_trace *)client)->session->progress, fd);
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
    const struct feed *feed = ((struct process_trace *)client)->feed;
    if (feed_is_open(feed))
        log_note_code_change(feed_log(feed), false);
}

static void exec(void *client, uint32_t thread)
{
    struct process_trace *trace = client;
    recorder_exec(trace->recorder, thread);
    code_unloaded(client);
    trace->has_new_program = true;
}

static void throws(void *client, uint32_t thread, const struct uncaught *thrown,
                   const struct site *site)
{
    unwinding_log_throw(client, thread, thrown);
    unwinding_note_throw(client, thrown->object,
                         site ? site : recorder_current_site(recorder_of(client), thread));
}

static void panics(void *client, uint32_t thread, const struct stack_trace *found,
                   const char *message)
{
    unwinding_note_panic(client, thread, found, message);
}

static void crash(void *client, uint32_t thread, const struct crash *fatal)
{
    crash_report(client, thread, fatal);
}

static void thread_dump(void *client, const struct thread_dump *dump)
{
    thread_report_add(client, dump);
}

static void thread_ends(void *client, uint32_t thread)
{
    recorder_thread_ends(recorder_of(client), thread);
}

static void process_ends(void *client, enum process_fate fate, int status)
{
    process_trace_end(client, fate, status);
}

struct observer session_observer(struct session *session)
{
    return (struct observer){
        .context = session,
        .process_begins = process_begins,
        .tick = tick,
        .demand = demand,
        .snapshot = snapshot,
        .hook = hook,
        .lean_records = lean_records,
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

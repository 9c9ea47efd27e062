#include "cli/recording/process_trace.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "cli/messages.h"
#include "cli/recording/git_facts.h"
#include "writer/source_copy.h"
#include "writer/trace_folder.h"

#include <sys/wait.h>

static const char *name_function(void *trace, uint64_t address)
{
    return process_function_name(((struct process_trace *)trace)->process, address);
}

static uint64_t identify_thread(void *context, uint32_t thread)
{
    struct process_trace *trace = context;
    if (trace->is_closed) // the crash report reads its values from a log of its own
        return 0;
    pid_t id = process_thread_id(trace->process, thread);
    vector_push(&trace->threads.numbered, id);
    return (uint64_t)id;
}

static bool read_kept_source(void *versions, const char *path, struct buffer *out)
{
    return source_versions_text(versions, path, out);
}

void process_trace_note_modules(struct process_trace *trace)
{
    const struct module_plan *module;
    // A trace is closed at the latest when its process has gone, with its modules.
    for (size_t i = 0; !trace->is_closed && (module = process_module(trace->process, i)); i++) {
        bool is_new = module->function_count;
        vector_each(known, &trace->modules)
            is_new &= *known != module;
        if (is_new)
            vector_push(&trace->modules, module);
    }
}

static void list_lines(void *context, struct buffer *out)
{
    struct process_trace *trace = context;
    code_table_put(&trace->session->code_table, &trace->modules, out);
}

// The first event of a log is also the first in its file.
static void note_source(void *context, const char *path)
{
    struct process_trace *trace = context;
    process_trace_begin(trace);
    process_trace_note_modules(trace);
    struct source_copier copier = { trace->folder, session_warn_of_source,
                                    .warn_context = trace->session };
    if (source_versions_text(&trace->session->sites.sources, path, NULL)) {
        copier.read = read_kept_source;
        copier.read_context = &trace->session->sites.sources;
    }
    AUTO_FREE char *spelling = source_spelling(path);
    if (trace->folder && !trace->error)
        trace->error = source_copy(&copier, path, spelling);
}

static void complain(void *session, const char *message)
{
    session_fail(session, error_new("%s", message));
}

static void report_memory_error(void *context, const struct memory_error *error)
{
    enum { MOST_SAID = 100 };
    struct process_trace *trace = context;
    if (trace->session->said_memory_errors == MOST_SAID)
        return;
    trace->session->said_memory_errors++;
    progress_erase(&trace->session->progress);
    if (trace->is_first_process)
        say("%s", error->text);
    else
        say("%s (process %d)", error->text, process_id(trace->process));
}

static struct feed *create_feed(struct process_trace *trace, const struct process_trace *parent)
{
    struct session *session = trace->session;
    const struct settings *settings = session->settings;
    trace->store = log_store_create(&trace->store_options);
    return feed_create(&(struct feed_options){
        .sites = &session->sites,
        .number = session->process_count,
        .namer = { name_function, trace, identify_thread },
        .log = { .head = settings_log_head(settings),
                 .store = trace->store,
                 .listener = streaming_init(&trace->streaming, session),
                 .fuel = settings->fuel,
                 .budget = settings->budget ? &session->budget : NULL,
                 .new_path = note_source,
                 .context = trace,
                 .list_lines = list_lines },
        .memory = { .inspector = process_inspector(trace->process),
                    .wants_whole =
                        settings->engine == ENGINE_PROBE && settings->heap == HEAP_CHOICE_WATCH,
                    .check_every = settings->check_every,
                    .complain = complain,
                    .context = session },
        .parent = parent ? parent->feed : NULL,
        .last = settings->last,
    });
}

// The calls of an entry are no longer counted, so nothing tells whether --nth has run out.
bool process_trace_wants_descendants(const struct process_trace *trace)
{
    const struct session *session = trace->session;
    bool has_last_call = session->settings->nth.from && session->settings->nth.to != UINT64_MAX;
    return !session->settings->is_attach && !session->has_failed && !has_last_call &&
           !session->is_over_budget && feed_totals(trace->feed).state == LOG_OUT_OF_FUEL;
}

struct process_trace *process_trace_create(struct session *session, struct process *process,
                                           const struct process_trace *parent)
{
    const struct settings *settings = session->settings;
    struct recorder_options options = {
        .needs_entry = settings->entries.count,
        .nth_from = settings->nth.from,
        .nth_to = settings->nth.from ? settings->nth.to : UINT64_MAX,
        .earlier_entry_calls = parent ? recorder_totals(parent->recorder).ended_entry_calls : 0,
    };
    struct process_trace *trace = NEW(struct process_trace);
    *trace = (struct process_trace){ .session = session,
                                     .process = process,
                                     .is_first_process = session->process_count++ == 0,
                                     .is_closed = parent && parent->is_closed &&
                                                  !process_trace_wants_descendants(parent) };
    options.report = report_memory_error;
    options.context = trace;
    trace->feed = create_feed(trace, parent);
    trace->recorder = recorder_create(&options, trace->feed);
    vector_push(&session->traces, trace);
    return trace;
}

static uint64_t json_steps(const struct process_trace *trace)
{
    return trace->streaming.totals.is_full ? trace->streaming.totals.steps : 0;
}

static struct error *write_metadata(const struct process_trace *trace, enum run_ending ending,
                                    int code)
{
    struct recorded_option options[MOST_RECORDED_OPTIONS];
    struct trace_metadata metadata = {
        .workdir = trace->program.workdir,
        .program = trace->program.path,
        .arguments = (const char *const *)trace->program.arguments.items,
        .argument_count = trace->program.arguments.count,
        .pid = process_id(trace->process),
        .options = options,
        .option_count = settings_describe(trace->session->settings, options),
        .ending = ending,
        .code = code,
        .limit = trace->limit,
        .dropped_steps = feed_totals(trace->feed).dropped,
        .json_steps = json_steps(trace),
        .git = trace->git,
        .memory_errors = tracker_totals(feed_tracker(trace->feed))->error_count,
    };
    return trace->folder ? trace_metadata_write(trace->folder, &metadata) : NULL;
}

static struct error *take_folder(struct process_trace *trace)
{
    const struct settings *settings = trace->session->settings;
    if (settings->discard)
        return NULL;
    struct folder_hold *hold = &trace->session->folder;
    if (!trace->is_main)
        return trace_folder_add_child(hold->path, process_id(trace->process), &trace->folder);
    struct error *error = folder_hold_claim_any(hold);
    if (error)
        return error;
    if (strcmp(hold->path, settings->folder) != 0)
        say("another recording uses %s, so this one goes to %s", settings->folder, hold->path);
    trace->folder = alloc_string(hold->path);
    trace->session->real_folder = realpath(trace->folder, NULL);
    return NULL;
}

void process_trace_begin(struct process_trace *trace)
{
    struct session *session = trace->session;
    if (trace->has_begun)
        return;
    trace->has_begun = true;
    if (session->has_failed)
        return;
    trace->is_main = !session->folder_is_taken;
    session->folder_is_taken = true;
    program_copy(process_program(trace->process), &trace->program);
    trace->git = git_facts_read(process_main_source(trace->process), &trace->git_texts);
    struct error *error = take_folder(trace);
    if (!error)
        error = write_metadata(trace, ENDING_UNKNOWN, 0);
    if (error) {
        session_fail(session, error);
        return;
    }
    trace->store_options = (struct log_store_options){ trace->folder, trace->is_main };
    streaming_begin(&trace->streaming, trace->folder, process_main_source(trace->process),
                    session->settings->prints && trace->is_main);
    trace->has_files = true;
}

uint64_t process_trace_bytes(const struct process_trace *trace)
{
    return feed_totals(trace->feed).bytes + streaming_bytes(&trace->streaming);
}

bool process_trace_is_broken(const struct process_trace *trace)
{
    return trace->error || trace->streaming.error || trace->session->has_failed;
}

static void say_limit(const struct process_trace *trace, enum log_state state)
{
    struct session *session = trace->session;
    const struct settings *settings = session->settings;
    AUTO_FREE char *whose = trace->is_main
                                ? alloc_string("")
                                : alloc_format(" in process %d", process_id(trace->process));
    progress_erase(&session->progress);
    if (state == LOG_OUT_OF_FUEL)
        say("recording stopped%s at the limit of %s steps, and the program runs on; lift it with "
            "--fuel 0, or keep the end with --last N",
            whose, count_text(settings->fuel).text);
    else if (settings->last)
        say("the last steps%s do not fit --budget %s, so the very last are missing; raise it, or "
            "lower --last",
            whose, size_text(settings->budget).text);
    else if (!session->is_over_budget)
        say("recording stopped%s at the budget of %s, and the program runs on; no later process is "
            "recorded either; lift it with --budget 0, or record less with %s",
            whose, size_text(settings->budget).text,
            session->settings->is_attach ? "--duration or --fuel" : "--entry or --last");
}

void process_trace_close(struct process_trace *trace)
{
    struct session *session = trace->session;
    trace->is_closed = true;
    if (!trace->store)
        return;
    bool was_broken = process_trace_is_broken(trace);
    recorder_finish(trace->recorder);
    struct error *error = feed_finish(trace->feed);
    error = error_first(error, error_first(trace->error, streaming_finish(&trace->streaming)));
    trace->error = NULL;
    log_store_destroy(trace->store);
    trace->store = NULL;
    enum log_state state = feed_totals(trace->feed).state;
    if (error || was_broken) {
        trace->limit = "write-error";
    } else if (state == LOG_OUT_OF_FUEL || state == LOG_OVER_BUDGET) {
        trace->limit = state == LOG_OUT_OF_FUEL ? "fuel" : "budget";
        say_limit(trace, state);
        session->is_over_budget |= state == LOG_OVER_BUDGET;
    }
    if (error)
        session_fail(session, error);
    if (trace->limit && trace->has_files) // in case ctrace does not live to see the end
        error_free(write_metadata(trace, ENDING_UNKNOWN, 0));
}

// Takes the texts of the trace that outlive it.
static struct finished_trace finished(struct process_trace *trace, enum process_fate fate,
                                      int status)
{
    struct feed_totals totals = feed_totals(trace->feed);
    const struct tracker_totals *memory = tracker_totals(feed_tracker(trace->feed));
    struct finished_trace result = {
        .folder = trace->folder,
        .program = alloc_string(trace->program.path),
        .command = trace->program.arguments.count
                       ? command_text(trace->program.path,
                                      (const char *const *)trace->program.arguments.items,
                                      trace->program.arguments.count)
                       : NULL,
        .pid = process_id(trace->process),
        .is_main = trace->is_main,
        .is_of_first_process = trace->is_first_process,
        .fate = fate,
        .status = status,
        .has_crashed = fate != FATE_RELEASED && WIFSIGNALED(status) && !trace->limit,
        .panics = trace->panics,
        .memory_errors = memory->error_count,
        .near_steps = memory->near_steps,
        .near_reason = memory->reason,
        .steps = totals.logged,
        .dropped_steps = totals.dropped,
        .log_bytes = totals.bytes,
        .json_bytes = streaming_bytes(&trace->streaming),
        .json_steps = json_steps(trace),
        .json_advice = trace->streaming.advice ? alloc_string(trace->streaming.advice) : NULL,
    };
    trace->folder = trace->panics.text = NULL;
    return result;
}

static struct error *hand_over(struct process_trace *trace, enum process_fate fate, int status)
{
    struct session *session = trace->session;
    bool is_kept = session->settings->keep == KEEP_ALL || fate_is_failure(fate, status) ||
                   tracker_totals(feed_tracker(trace->feed))->error_count;
    bool has_steps = feed_totals(trace->feed).logged || trace->streaming.totals.steps;
    struct error *error = is_kept && has_steps ? streaming_restore(&trace->streaming) : NULL;
    error = error_first(error, fate == FATE_RELEASED ? write_metadata(trace, ENDING_DETACHED, 0)
                               : WIFSIGNALED(status)
                                   ? write_metadata(trace, ENDING_SIGNAL, WTERMSIG(status))
                                   : write_metadata(trace, ENDING_EXIT, WEXITSTATUS(status)));
    if (!has_steps)
        return error;
    struct finished_trace result = finished(trace, fate, status);
    if (is_kept) {
        outcome_keep(&session->outcome, &result);
        return error;
    }
    session->budget.left += result.log_bytes;
    size_allowance_give_back(&session->json_allowance, result.json_bytes);
    return error_first(error, outcome_delete(&session->outcome, &result));
}

void process_trace_end(struct process_trace *trace, enum process_fate fate, int status)
{
    struct session *session = trace->session;
    process_trace_close(trace);
    thread_report_end(trace);
    struct error *error = trace->has_files ? hand_over(trace, fate, status) : NULL;
    if (error && !session->has_failed)
        session_fail(session, error);
    else
        error_free(error);
    session->memory_errors += tracker_totals(feed_tracker(trace->feed))->error_count;
    session->entry_calls = MAX(session->entry_calls, recorder_totals(trace->recorder).entry_calls);
    if (trace->is_first_process) {
        session->program = alloc_string(process_program(trace->process)->path);
        session->fate = fate;
        session->status = status;
    }
    vector_each(listed, &session->traces)
        if (*listed == trace)
            vector_swap_remove(&session->traces, listed);
    recorder_destroy(trace->recorder);
    feed_destroy(trace->feed);
    streaming_free(&trace->streaming);
    program_free(&trace->program);
    arena_free(&trace->git_texts);
    vector_free(&trace->modules);
    buffer_free(&trace->throws.what);
    free(trace->panics.text);
    free(trace->folder);
    free(trace);
}

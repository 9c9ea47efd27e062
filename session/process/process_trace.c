#include "session/process/process_trace.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/shell_words.h"
#include "log/format.h"
#include "session/process/git_facts.h"
#include "writer/files/source_copy.h"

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
    vector_push(&trace->thread_ids, id);
    return (uint64_t)id;
}

static bool read_kept_source(void *versions, const char *path, struct buffer *out)
{
    return source_versions_text(versions, path, out);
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
        .option_count = settings_describe(trace->recording->settings, options),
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
    struct recording *recording = trace->recording;
    if (recording->settings->discard)
        return NULL;
    struct error *error = output_folder_add_trace(&recording->folder, trace->is_main,
                                                  process_id(trace->process), &trace->folder);
    if (!error && trace->is_main && strcmp(trace->folder, recording->settings->folder) != 0)
        recording->listener->folder_changed(recording->listener->context, trace->folder);
    return error;
}

// Takes a folder and writes the first metadata, unless that has been done.
static void begin(struct process_trace *trace)
{
    struct recording *recording = trace->recording;
    if (trace->has_begun)
        return;
    trace->has_begun = true;
    if (recording->notices.has_failed)
        return;
    trace->is_main = output_folder_reserve_main(&recording->folder);
    program_copy(process_program(trace->process), &trace->program);
    trace->git = git_facts_read(process_main_source(trace->process), &trace->git_texts);
    struct error *error = take_folder(trace);
    if (!error)
        error = write_metadata(trace, ENDING_UNKNOWN, 0);
    if (error) {
        notices_fail(&recording->notices, error);
        return;
    }
    trace->store_options = (struct log_store_options){ trace->folder, trace->is_main };
    streaming_begin(&trace->streaming, trace->folder, process_main_source(trace->process),
                    recording->settings->prints && trace->is_main);
    trace->has_files = true;
}

// By the end a library may be unloaded or the program replaced, so its modules are noted early.
static void note_modules(struct process_trace *trace)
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
    code_table_put(&trace->recording->code_table, &trace->modules, out);
}

// A log names a source file before its first event, so this is where the trace begins.
static void note_source(void *context, const char *path)
{
    struct process_trace *trace = context;
    begin(trace);
    note_modules(trace);
    struct source_copier copier = { trace->folder, notices_warn_of_source,
                                    .warn_context = &trace->recording->notices };
    if (source_versions_text(&trace->recording->sites.sources, path, NULL)) {
        copier.read = read_kept_source;
        copier.read_context = &trace->recording->sites.sources;
    }
    AUTO_FREE char *spelling = source_spelling(path);
    if (trace->folder && !trace->error)
        trace->error = source_copy(&copier, path, spelling);
}

static void report_failure(void *notices, const char *message)
{
    notices_fail(notices, error_new("%s", message));
}

static void report_memory_error(void *context, const struct memory_error *error)
{
    const struct process_trace *trace = context;
    const struct session_listener *listener = trace->recording->listener;
    listener->memory_error(listener->context, error,
                           trace->is_first_process ? 0 : process_id(trace->process));
}

static struct feed *create_feed(struct process_trace *trace, size_t number,
                                const struct process_trace *parent)
{
    struct recording *recording = trace->recording;
    const struct settings *settings = recording->settings;
    trace->store = log_store_create(&trace->store_options);
    return feed_create(&(struct feed_options){
        .sites = &recording->sites,
        .number = number,
        .namer = { name_function, trace, identify_thread },
        .log = { .head = settings_log_head(settings),
                 .store = trace->store,
                 .listener = streaming_init(&trace->streaming, recording),
                 .fuel = settings->fuel,
                 .budget = settings->budget ? &recording->budget.logs : NULL,
                 .new_path = note_source,
                 .context = trace,
                 .list_lines = list_lines },
        .memory = { .inspector = process_inspector(trace->process),
                    .wants_whole =
                        settings->engine == ENGINE_PROBE && settings->heap == HEAP_CHOICE_WATCH,
                    .check_every = settings->check_every,
                    .complain = report_failure,
                    .context = &recording->notices },
        .parent = parent ? parent->feed : NULL,
        .last = settings->last,
    });
}

// Whether the later children of a process whose trace is closed get traces of their own. A closed
// trace does not count the calls of an entry, so it cannot know whether the range of --nth is over.
static bool wants_descendants(const struct process_trace *trace)
{
    const struct recording *recording = trace->recording;
    bool has_last_call = recording->settings->nth.from && recording->settings->nth.to != UINT64_MAX;
    return !recording->settings->is_attach && !recording->notices.has_failed && !has_last_call &&
           !recording->budget.is_exceeded && feed_totals(trace->feed).state == LOG_OUT_OF_FUEL;
}

void process_trace_init(struct process_trace *trace, struct recording *recording,
                        struct process *process, const struct process_trace *parent)
{
    const struct settings *settings = recording->settings;
    struct recorder_options options = {
        .needs_entry = settings->entries.count,
        .nth_from = settings->nth.from,
        .nth_to = settings->nth.from ? settings->nth.to : UINT64_MAX,
        .earlier_entry_calls = parent ? recorder_totals(parent->recorder).ended_entry_calls : 0,
        .report = report_memory_error,
        .context = trace,
    };
    size_t number = outcome_add_process(&recording->outcome);
    *trace = (struct process_trace){ .recording = recording,
                                     .process = process,
                                     .is_first_process = number == 1,
                                     .is_closed = parent && parent->is_closed &&
                                                  !wants_descendants(parent) };
    trace->feed = create_feed(trace, number, parent);
    trace->recorder = recorder_create(&options, trace->feed);
}

uint64_t process_trace_bytes(const struct process_trace *trace)
{
    return feed_totals(trace->feed).bytes + streaming_bytes(&trace->streaming);
}

static bool is_broken(const struct process_trace *trace)
{
    return trace->error || trace->streaming.error || trace->recording->notices.has_failed;
}

static void note_limit(struct process_trace *trace, enum session_limit limit)
{
    struct recording *recording = trace->recording;
    trace->limit = limit == LIMIT_FUEL ? "fuel" : "budget";
    // The budget stops all processes, which is reported once. With --last each loses its own steps.
    if (limit == LIMIT_FUEL || recording->settings->last || !recording->budget.is_exceeded)
        recording->listener->limit_reached(recording->listener->context, limit,
                                           trace->is_main ? 0 : process_id(trace->process));
    if (limit == LIMIT_BUDGET)
        budget_note_exceeded(&recording->budget);
}

void process_trace_close(struct process_trace *trace)
{
    struct recording *recording = trace->recording;
    trace->is_closed = true;
    if (!trace->store)
        return;
    bool was_broken = is_broken(trace);
    recorder_finish(trace->recorder);
    struct error *error = feed_finish(trace->feed);
    error = error_first(error, error_first(trace->error, streaming_finish(&trace->streaming)));
    trace->error = NULL;
    log_store_destroy(trace->store);
    trace->store = NULL;
    enum log_state state = feed_totals(trace->feed).state;
    if (error || was_broken)
        trace->limit = "write-error";
    else if (state == LOG_OUT_OF_FUEL || state == LOG_OVER_BUDGET)
        note_limit(trace, state == LOG_OUT_OF_FUEL ? LIMIT_FUEL : LIMIT_BUDGET);
    if (error)
        notices_fail(&recording->notices, error);
    if (trace->limit && trace->has_files) // in case ctrace is killed before the process ends
        error_free(write_metadata(trace, ENDING_UNKNOWN, 0));
}

void process_trace_close_for_memory(struct process_trace *trace)
{
    if (trace->is_closed)
        return;
    trace->limit = "memory";
    AUTO_FREE char *message =
        alloc_format("recording stopped in process %d, which needs all the memory that its limits "
                     "allow, and runs on; raise `ulimit -v`, `-d` or `-l` to record the rest",
                     process_id(trace->process));
    notices_warn(&trace->recording->notices, message);
    process_trace_close(trace);
}

static enum demand demand_after_end(const struct process_trace *trace)
{
    return wants_descendants(trace) ? DEMAND_DESCENDANTS : DEMAND_NOTHING;
}

enum demand process_trace_demand(struct process_trace *trace)
{
    static const enum demand demands[] = { [INTEREST_ALL] = DEMAND_ALL,
                                           [INTEREST_ENTRY_CALL] = DEMAND_ENTRY_CALL,
                                           [INTEREST_ENTRIES] = DEMAND_ENTRIES };
    if (trace->is_closed)
        return demand_after_end(trace);
    // With --last no event comes until the end, but the order of the folders is decided now.
    if (!trace->has_begun && feed_totals(trace->feed).steps)
        begin(trace);
    if (trace->has_begun && trace->recording->settings->last)
        note_modules(trace);
    streaming_tidy(&trace->streaming);
    if (trace->has_begun && !trace->streaming.live && feed_is_open(trace->feed))
        log_stop_listening(feed_log(trace->feed));
    enum interest interest = recorder_interest(trace->recorder);
    bool comes_too_late = !trace->has_begun && trace->recording->budget.is_exceeded;
    if (interest != INTEREST_NONE && !is_broken(trace) && !comes_too_late)
        return demands[interest];
    process_trace_close(trace);
    return demand_after_end(trace);
}

void process_trace_snapshot(struct process_trace *trace, uint32_t thread,
                            const struct snapshot *snapshot)
{
    // A child is forked in order to run its next program, so that is the one to name.
    if (trace->has_new_program && trace->has_begun && !trace->is_main)
        program_copy(process_program(trace->process), &trace->program);
    trace->has_new_program = false;
    recorder_snapshot(trace->recorder, thread, snapshot);
}

struct records_taken process_trace_records(struct process_trace *trace, uint32_t thread,
                                           struct record_series records)
{
    return trace->has_new_program ? (struct records_taken){ 0 }
                                  : recorder_records(trace->recorder, thread, records);
}

void process_trace_code_unloaded(struct process_trace *trace)
{
    if (feed_is_open(trace->feed))
        log_note_code_change(feed_log(trace->feed), false);
}

void process_trace_exec(struct process_trace *trace, uint32_t thread)
{
    recorder_exec(trace->recorder, thread);
    process_trace_code_unloaded(trace);
    trace->has_new_program = true;
}

void process_trace_panic(struct process_trace *trace, uint32_t thread, const struct snapshot *frame,
                         const char *message)
{
    AUTO_FREE char *text = alloc_format("panic%s%s", *message ? ": " : "", message);
    if (recorder_error(trace->recorder, thread, frame, text) && !trace->panics.count++)
        trace->panics = (struct panics){ 1, frame->site, alloc_string(text) };
}

void process_trace_hide_from_program(struct process_trace *trace, const char *opened_path)
{
    streaming_withdraw(&trace->streaming);
    if (!trace->store || !trace->folder || strcmp(path_file_name(opened_path), LOG_FILE) != 0)
        return;
    AUTO_FREE char *folder = realpath(trace->folder, NULL);
    AUTO_FREE char *log = folder ? alloc_format("%s/" LOG_FILE, folder) : NULL;
    if (log && strcmp(log, opened_path) == 0)
        log_store_move_to_copy(trace->store);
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

static struct error *keep_or_delete(struct process_trace *trace, enum process_fate fate, int status)
{
    struct recording *recording = trace->recording;
    bool is_kept = recording->settings->keep == KEEP_ALL || fate_is_failure(fate, status) ||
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
        outcome_keep(&recording->outcome, &result);
        return error;
    }
    budget_give_back(&recording->budget, result.log_bytes, result.json_bytes);
    return error_first(error, outcome_delete(&recording->outcome, &result));
}

void process_trace_end(struct process_trace *trace, enum process_fate fate, int status)
{
    struct recording *recording = trace->recording;
    struct error *error = trace->has_files ? keep_or_delete(trace, fate, status) : NULL;
    if (error && !recording->notices.has_failed)
        notices_fail(&recording->notices, error);
    else
        error_free(error);
    outcome_add_counts(&recording->outcome, tracker_totals(feed_tracker(trace->feed))->error_count,
                       recorder_totals(trace->recorder).entry_calls);
    if (trace->is_first_process)
        outcome_end_first_process(&recording->outcome, process_program(trace->process)->path, fate,
                                  status);
    recorder_destroy(trace->recorder);
    feed_destroy(trace->feed);
    streaming_free(&trace->streaming);
    program_free(&trace->program);
    arena_free(&trace->git_texts);
    vector_free(&trace->modules);
    vector_free(&trace->thread_ids);
    free(trace->panics.text);
    free(trace->folder);
}

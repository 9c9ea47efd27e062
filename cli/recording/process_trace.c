#include "cli/recording/process_trace.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "cli/messages.h"
#include "cli/recording/git_facts.h"
#include "cli/recording/live_listing.h"
#include "writer/codetracer.h"
#include "writer/trace_folder.h"

#include <sys/wait.h>

static bool emit(struct sink *self, const struct event *event)
{
    struct process_trace *trace = (struct process_trace *)self;
    if (!trace->has_begun)
        process_trace_begin(trace);
    return trace->writer && sink_emit(trace->writer, event) &&
           (!trace->printer || sink_emit(trace->printer, event));
}

static const char *name_function(void *process, uint64_t address)
{
    return process_function_name(process, address);
}

struct function_namer process_trace_namer(const struct process_trace *trace)
{
    return (struct function_namer){ name_function, trace->process };
}

// The calls of an entry are no longer counted, so nothing tells whether --nth has run out.
bool process_trace_wants_descendants(const struct process_trace *trace)
{
    const struct session *session = trace->session;
    bool has_last_call = session->settings->nth.from && session->settings->nth.to != UINT64_MAX;
    return !session->is_attach && !session->has_failed && !has_last_call &&
           recorder_totals(trace->recorder).is_out_of_fuel;
}

struct process_trace *process_trace_create(struct session *session, struct process *process,
                                           const struct process_trace *parent)
{
    static const struct sink_ops ops = { .emit = emit };
    const struct settings *settings = session->settings;
    struct recorder_options options = {
        .fuel = settings->fuel,
        .last = settings->last,
        .with_asm = settings->with_asm,
        .needs_entry = settings->entries.count,
        .nth_from = settings->nth.from,
        .nth_to = settings->nth.from ? settings->nth.to : UINT64_MAX,
        .earlier_entry_calls = parent ? recorder_totals(parent->recorder).ended_entry_calls : 0,
    };
    struct process_trace *trace = NEW(struct process_trace);
    *trace = (struct process_trace){ .sink.ops = &ops,
                                     .session = session,
                                     .process = process,
                                     .is_first_process = session->process_count++ == 0,
                                     .is_closed = parent && parent->is_closed &&
                                                  !process_trace_wants_descendants(parent) };
    trace->recorder =
        recorder_create(&options, session->decoder, process_trace_namer(trace), &trace->sink);
    vector_push(&session->traces, trace);
    return trace;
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
        .git = trace->git,
    };
    return trace->folder ? trace_metadata_write(trace->folder, &metadata) : NULL;
}

static struct error *take_folder(struct process_trace *trace)
{
    const struct settings *settings = trace->session->settings;
    if (settings->discard)
        return NULL;
    if (!trace->is_main)
        return trace_folder_add_child(settings->folder, process_id(trace->process), &trace->folder);
    struct error *error = trace_folder_claim(settings->folder);
    if (!error)
        trace->folder = alloc_string(settings->folder);
    return error;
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
    trace->writer = codetracer_create(&(struct codetracer_options){
        .folder = trace->folder,
        .main_source = process_main_source(trace->process),
        .float_style = session->settings->float_style,
        .max_size = session->settings->discard ? 0 : session->settings->max_size,
        .compress = session->settings->compress,
        .warn = session_warn_of_source,
        .warn_context = session,
    });
    if (session->settings->prints && trace->is_main)
        trace->printer = live_listing_create(session->settings->verbosity, &session->progress);
}

struct finished_trace process_trace_totals(const struct process_trace *trace)
{
    if (!trace->writer)
        return trace->totals;
    struct codetracer_totals written = codetracer_totals(trace->writer);
    return (struct finished_trace){ written.steps, written.bytes,
                                    recorder_totals(trace->recorder).steps_dropped,
                                    written.compressed_bytes };
}

static void say_what_fills(const struct sink *writer)
{
    enum { NOTABLE_PERCENT = 30, NOTABLE_BYTES_PER_STEP = 1000 };
    struct codetracer_totals totals = codetracer_totals(writer);
    struct codetracer_share share = codetracer_largest_share(writer);
    uint64_t percent = share.bytes * 100 / MAX(totals.bytes, share.bytes + 1);
    if (percent >= NOTABLE_PERCENT && share.bytes >= totals.steps * NOTABLE_BYTES_PER_STEP)
        say("the values of %s make %d%% of the trace; --elements and --depth cut them, and "
            "--globals none leaves out globals",
            share.name->text, (int)percent);
}

static void say_limit(const struct process_trace *trace, bool is_full)
{
    const struct settings *settings = trace->session->settings;
    AUTO_FREE char *whose = trace->is_main
                                ? alloc_string("")
                                : alloc_format(" in process %d", process_id(trace->process));
    progress_erase(&trace->session->progress);
    const char *less = trace->session->is_attach ? "--duration, --fuel" : "--entry, --last";
    if (is_full && settings->last)
        say("the last steps%s do not fit --max-size %s, so the very last are missing; raise it, or "
            "lower --last",
            whose, size_text(settings->max_size).text);
    else if (is_full)
        say("recording stopped%s at the size limit of %s, and the program runs on; lift it with "
            "--max-size 0, or record less with %s, --elements or --depth",
            whose, size_text(settings->max_size).text, less);
    else
        say("recording stopped%s at the limit of %s steps, and the program runs on; lift it with "
            "--fuel 0, or keep the end with --last N",
            whose, count_text(settings->fuel).text);
    if (is_full)
        say_what_fills(trace->writer);
}

void process_trace_close(struct process_trace *trace)
{
    struct session *session = trace->session;
    trace->is_closed = true;
    recorder_finish(trace->recorder);
    if (trace->printer)
        error_free(sink_finish(trace->printer));
    sink_destroy(trace->printer);
    trace->printer = NULL;
    if (!trace->writer)
        return;
    bool is_full = codetracer_totals(trace->writer).is_full;
    struct error *error = sink_finish(trace->writer);
    if (error) {
        trace->limit = "write-error";
        session_fail(session, error);
    } else if (is_full || recorder_totals(trace->recorder).is_out_of_fuel) {
        trace->limit = is_full ? "max-size" : "fuel";
        say_limit(trace, is_full);
    }
    trace->totals = process_trace_totals(trace);
    sink_destroy(trace->writer);
    trace->writer = NULL;
    if (trace->limit) // in case ctrace does not live to see the end
        error_free(write_metadata(trace, ENDING_UNKNOWN, 0));
}

void process_trace_end(struct process_trace *trace, enum process_fate fate, int status)
{
    struct session *session = trace->session;
    process_trace_close(trace);
    struct error *error = fate == FATE_RELEASED ? write_metadata(trace, ENDING_DETACHED, 0)
                          : WIFSIGNALED(status)
                              ? write_metadata(trace, ENDING_SIGNAL, WTERMSIG(status))
                              : write_metadata(trace, ENDING_EXIT, WEXITSTATUS(status));
    if (error && !session->has_failed)
        session_fail(session, error);
    else
        error_free(error);

    if (trace->is_main && trace->totals.steps) {
        session->has_main_trace = true;
        session->main_trace = trace->totals;
        session->main_pid = process_id(trace->process);
    } else if (trace->is_first_process && trace->folder && trace->totals.steps) {
        session->first_folder = alloc_string(trace->folder);
        session->first_trace = trace->totals;
    }
    if ((trace->is_main && !session->first_folder) ||
        (trace->is_first_process && trace->totals.steps)) {
        session->main_has_crashed = fate != FATE_RELEASED && WIFSIGNALED(status) && !trace->limit;
        free(session->main_panics.text);
        session->main_panics = trace->panics;
        trace->panics.text = NULL;
    }
    session->child_traces += !trace->is_main && trace->totals.steps;
    session->finished_steps += trace->totals.steps + trace->totals.steps_dropped;
    session->finished_bytes += trace->totals.bytes;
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
    program_free(&trace->program);
    arena_free(&trace->git_texts);
    buffer_free(&trace->throws.what);
    free(trace->panics.text);
    free(trace->folder);
    free(trace);
}

// Each event is drafted at the end of its thread's text, and then either admitted or taken back.
// A refused event is the last one, so only what the ending reads has to be left as it was.
#include "writer/codetracer/sink.h"

#include "base/alloc.h"
#include "writer/codetracer/buffering.h"
#include "writer/codetracer/ending.h"
#include "writer/codetracer/limits.h"
#include "writer/codetracer/threads.h"
#include "writer/codetracer/trace.h"

struct event_draft {
    struct written_thread *thread;
    size_t start;                     // of its text in `thread->out`
    size_t values_start, values_size; // of its Values or arguments, likewise
    uint32_t steps;
    uint64_t event_order;    // the event's
    int opened_calls;        // -1 for a return
    struct open_frame frame; // where a step or a call leaves the thread
    bool is_threaded;        // the trace's, once this is admitted
    uint64_t reopening_size; // likewise
};

static uint64_t order_of_step(const struct trace *trace, const struct event_draft *draft)
{
    if (trace->options.is_copy)
        return trace->shows_order ? draft->event_order : NO_ORDER;
    return draft->is_threaded ? trace->totals.steps + draft->steps : NO_ORDER;
}

static void draft_step_line(const struct trace *trace, struct event_draft *draft,
                            struct json_place place, bool repeated)
{
    draft->frame.place = place;
    step_json(draft->thread->out, place, order_of_step(trace, draft), repeated);
    draft->steps++;
}

static void draft_step(struct trace *trace, struct event_draft *draft,
                       const struct step_event *step)
{
    struct buffer *out = draft->thread->out;
    struct json_place place =
        definitions_place(&trace->encoder.definitions, step->file, step->line);
    draft_step_line(trace, draft, place, step->repeated);
    draft->values_start = out->size;
    values_json(out, &trace->encoder, step, &draft->thread->calls);
    draft->values_size = out->size - draft->values_start;
}

// The made-up call that holds all of a further thread.
static void draft_thread_call(struct trace *trace, struct event_draft *draft,
                              struct json_place place)
{
    struct written_thread *thread = draft->thread;
    uint64_t event_order = draft->event_order;
    draft->is_threaded = true;
    draft->event_order -= event_order > 0; // `order` counts this step, though it is no event
    draft_step_line(trace, draft, place, false);
    draft->event_order = event_order;
    call_start_json(thread->out,
                    definitions_thread(&trace->encoder.definitions, thread->number, place));
    call_end_json(thread->out, false);
    draft->opened_calls++;
}

// CodeTracer hands the latest Step to the callee, so each Call needs one in front of it. Step 0
// is the exception: it stays in the call that is open when it comes.
static void draft_call(struct trace *trace, struct event_draft *draft,
                       const struct call_event *call)
{
    struct trace_definitions *definitions = &trace->encoder.definitions;
    const struct function *function = call->function;
    struct buffer *out = draft->thread->out;
    bool is_first = !trace->main.has_started;
    bool repeated = call->repeated && trace->options.is_copy;
    if (is_first)
        definitions_open(definitions, trace->options.main_source ? trace->options.main_source
                                                                 : function->file->path);
    struct json_place place = definitions_place(definitions, function->file, function->line);
    draft->frame.function_id = definitions_function(definitions, function);
    if (!is_first && !draft->thread->has_started)
        draft_thread_call(trace, draft, place);
    if (!is_first)
        draft_step_line(trace, draft, place, repeated);
    call_start_json(out, draft->frame.function_id);
    draft->values_start = out->size;
    arguments_json(out, &trace->encoder, call);
    draft->values_size = out->size - draft->values_start;
    call_end_json(out, repeated);
    if (is_first)
        draft_step_line(trace, draft, place, repeated);
    draft->opened_calls++;
}

static bool is_crash(const struct trace *trace, const struct written_thread *thread,
                     const struct event *event)
{
    return event->kind == EVENT_IO && event->io.kind == IO_ERROR &&
           !io_is_memory_error(&event->io) &&
           (!trace->crash.thread || trace->crash.thread == thread);
}

static void draft_event(struct trace *trace, struct event_draft *draft, const struct event *event)
{
    struct written_thread *thread = draft->thread;
    switch (event->kind) {
    case EVENT_STEP:
        draft_step(trace, draft, &event->step);
        break;
    case EVENT_CALL:
        draft_call(trace, draft, &event->call);
        break;
    case EVENT_RETURN:
        return_json(thread->out, &trace->encoder, &event->result);
        draft->opened_calls--;
        break;
    case EVENT_IO:
        io_json(thread->out, &event->io);
        if (thread == &trace->main && is_crash(trace, thread, event))
            draft->reopening_size = ending_reopening_size(trace);
        break;
    case EVENT_ASM:
        asm_json(thread->out, &event->assembly);
        break;
    case EVENT_THREAD_END:
    case EVENT_GAP:
        break;
    }
}

// The most that the file would take if it were finished after this draft.
static uint64_t finished_size(const struct trace *trace, const struct event_draft *draft,
                              size_t size)
{
    uint64_t finished = trace->totals.bytes + size + strlen(TRACE_END);
    if (draft->is_threaded)
        finished += (trace->open_calls + draft->opened_calls) * strlen(OPEN_RETURN_JSON) +
                    draft->reopening_size;
    return finished;
}

// Puts the new definitions into the main thread's part, in front of the draft if it is there too.
static bool admit_definitions(struct trace *trace, struct event_draft *draft)
{
    struct trace_definitions *definitions = &trace->encoder.definitions;
    trace_fail(trace, sources_list(&definitions->sources, definitions->sources.by_id.count));
    if (trace->is_stopped)
        return false;
    trace->file.paths = definitions->sources.listed;
    struct buffer *out = trace->main.out;
    size_t size = definitions->text.size;
    size_t position = draft->thread == &trace->main ? draft->start : out->size;
    buffer_reserve(out, size);
    memmove(out->bytes + position + size, out->bytes + position, out->size - position);
    memcpy(out->bytes + position, definitions->text.bytes, size);
    out->size += size;
    definitions->text.size = 0;
    if (draft->thread == &trace->main) {
        draft->start += size;
        draft->values_start += size;
    }
    return true;
}

static bool admit(struct trace *trace, struct event_draft *draft)
{
    size_t defined = trace->encoder.definitions.text.size;
    size_t size = draft->thread->out->size - draft->start + defined;
    trace->totals.is_full = !limits_admit(trace, finished_size(trace, draft, size));
    if (trace->totals.is_full || (defined && !admit_definitions(trace, draft)))
        return false;
    trace->totals.bytes += size;
    thread_count_steps(trace, draft->thread, draft->steps);
    trace->open_calls += draft->opened_calls;
    trace->is_threaded = draft->is_threaded;
    trace->crash.reopening_size = draft->reopening_size;
    return true;
}

// Brings the thread's calls up to date with an admitted step, call or return.
static void move_thread(struct trace *trace, const struct event_draft *draft,
                        const struct event *event)
{
    struct written_thread *thread = draft->thread;
    if (event->kind == EVENT_STEP) {
        vector_last(&thread->calls.frames)->place = draft->frame.place;
    } else if (event->kind == EVENT_CALL) {
        open_calls_push(&thread->calls, draft->frame.function_id, draft->frame.place);
        open_calls_show(&thread->calls, event->call.arguments, event->call.argument_count);
    } else {
        open_calls_pop(&thread->calls);
    }
    if (thread == &trace->main) {
        trace->main_has_returned = event->kind == EVENT_RETURN;
        trace->latest.start = draft->values_start;
        trace->latest.size = draft->values_size;
        trace->latest.are_arguments = event->kind == EVENT_CALL;
        trace->latest.are_saved = false;
    }
}

static void start_thread(struct trace *trace, const struct event_draft *draft)
{
    draft->thread->has_started = true;
    draft->thread->origin = draft->frame.place;
    // From here on the file is a valid trace, whatever happens to the disk.
    if (draft->thread == &trace->main)
        thread_flush(trace, &trace->main);
}

static void hold_crash(struct trace *trace, const struct event_draft *draft)
{
    struct buffer *out = draft->thread->out;
    trace->crash.thread = draft->thread;
    buffer_add(&trace->crash.errors, out->bytes + draft->start, out->size - draft->start);
    out->size = draft->start;
}

// The thread runs on, so its error was not the end after all.
static void release_crash(struct trace *trace)
{
    struct held_crash *crash = &trace->crash;
    buffer_add(crash->thread->out, crash->errors.bytes, crash->errors.size);
    buffer_free(&crash->errors);
    *crash = (struct held_crash){ 0 };
}

// Until another thread has had a step, the place in the file gives the order.
static void note_event_order(struct trace *trace, const struct event *event)
{
    trace->shows_order |= event->thread != 1 || event->order != event->number;
    trace->next_order = MAX(trace->next_order, event->order + 1);
}

static bool write_event(struct trace *trace, struct written_thread *thread,
                        const struct event *event)
{
    struct trace_definitions *definitions = &trace->encoder.definitions;
    bool moves = event->kind != EVENT_IO && event->kind != EVENT_ASM;
    if (moves && thread == trace->crash.thread)
        release_crash(trace);
    if (trace->options.is_copy)
        note_event_order(trace, event);
    uint32_t function_count = definitions->function_count;
    struct event_draft draft = { .thread = thread,
                                 .start = thread->out->size,
                                 .event_order = event->order,
                                 .is_threaded = trace->is_threaded,
                                 .reopening_size = trace->crash.reopening_size };
    draft_event(trace, &draft, event);
    if (!admit(trace, &draft)) {
        thread->out->size = draft.start;
        definitions->text.size = 0;
        definitions->function_count = function_count;
        trace->is_stopped = true;
        return false;
    }
    if (moves)
        move_thread(trace, &draft, event);
    else if (is_crash(trace, thread, event))
        hold_crash(trace, &draft);
    if (!thread->has_started)
        start_thread(trace, &draft);
    if (definitions->sources.copied < definitions->sources.listed)
        trace_fail(trace, sources_copy(&definitions->sources));
    thread_flush_if_full(trace, thread);
    return true;
}

// NULL if the thread is not known and this event cannot start it.
static struct written_thread *thread_of(struct trace *trace, const struct event *event)
{
    if (trace->main.has_started && event->thread == trace->main.number)
        return &trace->main;
    struct written_thread *thread = map_get(&trace->others, event->thread);
    if (thread || event->kind != EVENT_CALL)
        return thread;
    if (trace->main.has_started)
        return thread_add(trace, event->thread);
    trace->main.number = event->thread;
    if (trace->options.folder)
        trace_fail(trace, trace_file_create(&trace->file, trace->options.folder));
    return trace->is_stopped ? NULL : &trace->main;
}

static bool emit(struct sink *self, const struct event *event)
{
    struct trace *trace = (struct trace *)self;
    struct written_thread *thread = trace->is_stopped ? NULL : thread_of(trace, event);
    if (!thread)
        return !trace->is_stopped;
    if (event->kind == EVENT_GAP)
        return true;
    if (event->kind == EVENT_THREAD_END) {
        if (thread != &trace->main && thread != trace->crash.thread)
            thread_end(trace, thread);
        return true;
    }
    // Outside any call, either of these would crash CodeTracer.
    if (!thread->calls.frames.count && (event->kind == EVENT_STEP || event->kind == EVENT_RETURN))
        return true;
    return write_event(trace, thread, event);
}

static struct error *finish(struct sink *self)
{
    struct trace *trace = (struct trace *)self;
    trace->is_stopped = true;
    ending_write(trace);
    struct file_extent written;
    trace_fail(trace, trace_file_finish(&trace->file, &written));
    if (trace->options.folder) {
        trace_fail(trace, sources_list(&trace->encoder.definitions.sources, written.paths));
        trace->totals.bytes = written.bytes;
        trace->totals.steps = written.steps;
    } else if (trace->main.has_started) {
        trace->totals.bytes += strlen(TRACE_END);
    }
    limits_settle(trace);
    struct error *error = trace->error;
    trace->error = NULL;
    return error;
}

static void destroy(struct sink *self)
{
    struct trace *trace = (struct trace *)self;
    map_each(entry, &trace->others) {
        thread_free(entry->value);
        free(entry->value);
    }
    map_free(&trace->others);
    thread_free(&trace->main);
    buffering_release(trace);
    spool_free(&trace->spool);
    trace_file_free(&trace->file);
    definitions_free(&trace->encoder.definitions);
    variable_cache_free(&trace->encoder.cache);
    vector_free(&trace->encoder.shares);
    buffer_free(&trace->latest.saved);
    buffer_free(&trace->crash.errors);
    buffer_free(&trace->limits.note);
    error_free(trace->error);
    free((char *)trace->options.folder);
    free((char *)trace->options.main_source);
    free(trace);
}

struct sink *codetracer_create(const struct codetracer_options *options)
{
    static const struct sink_ops OPS = { .emit = emit, .finish = finish, .destroy = destroy };
    struct trace *trace = NEW(struct trace);
    trace->sink.ops = &OPS;
    trace->options = *options;
    if (options->folder)
        trace->options.folder = alloc_string(options->folder);
    if (options->main_source)
        trace->options.main_source = alloc_string(options->main_source);
    trace->encoder.float_style = options->float_style;
    trace->encoder.definitions.sources.options = &trace->options;
    trace->spool.folder = trace->options.folder;
    trace->main.out = &trace->file.block.text;
    limits_begin(trace);
    return &trace->sink;
}

struct codetracer_totals codetracer_totals(const struct sink *sink)
{
    return ((const struct trace *)sink)->totals;
}

struct codetracer_share codetracer_largest_share(const struct sink *sink)
{
    struct codetracer_share largest = { 0 };
    vector_each(share, &((const struct trace *)sink)->encoder.shares)
        if (share->bytes > largest.bytes)
            largest = *share;
    return largest;
}

#include "writer/codetracer/ending.h"

#include "base/alloc.h"
#include "writer/codetracer/threads.h"

enum {
    MAX_REOPENED_CALLS = 100,
    MAX_REOPENED_CALL_SIZE = 170, // a Step and a Call, or the made-up Function
    MAX_ADDRESS_FIELD_SIZE = 26,
};

uint64_t ending_reopening_size(const struct trace *trace)
{
    const struct open_calls *calls = &trace->main.calls;
    size_t variables =
        calls->frames.count ? calls->shown.count - vector_last(&calls->frames)->first_shown : 0;
    return (MIN(calls->frames.count, MAX_REOPENED_CALLS) + 2) * MAX_REOPENED_CALL_SIZE +
           trace->latest.size + variables * MAX_ADDRESS_FIELD_SIZE;
}

static void add_to_file(struct trace *trace, struct buffer *text)
{
    buffer_add(trace->main.out, text->bytes, text->size);
    trace->totals.bytes += text->size;
    text->size = 0;
}

static void reopen_call(struct trace *trace, struct buffer *out, const struct open_frame *frame,
                        const struct buffer *arguments)
{
    uint64_t order = trace->options.is_copy ? trace->next_order++ : trace->totals.steps;
    step_json(out, frame->place, order, true);
    thread_count_steps(trace, &trace->main, 1);
    call_start_json(out, frame->function_id);
    if (arguments)
        buffer_add(out, arguments->bytes, arguments->size);
    call_end_json(out, true);
}

// Takes a reader back to the step at which the main thread crashed.
static void reopen_main(struct trace *trace, uint32_t made_up_function)
{
    const struct open_calls *calls = &trace->main.calls;
    const struct latest_values *latest = &trace->latest;
    size_t count = calls->frames.count;
    AUTO_BUFFER struct buffer text = { 0 };
    reopen_call(trace, &text, &(struct open_frame){ made_up_function, trace->main.origin, 0 },
                NULL);
    for (size_t i = count - MIN(count, MAX_REOPENED_CALLS); i < count; i++)
        reopen_call(trace, &text, &calls->frames.items[i],
                    i + 1 == count && latest->are_arguments ? &latest->saved : NULL);
    if (count && !latest->are_arguments)
        values_json_again(&text, &latest->saved, calls);
    add_to_file(trace, &text);
}

static void end_other_threads(struct trace *trace)
{
    VECTOR(struct written_thread *) live = { 0 };
    map_each(entry, &trace->others)
        vector_push(&live, entry->value);
    vector_each(thread, &live)
        thread_end(trace, *thread);
    vector_free(&live);
}

// `crashed` is a thread's number, or 0.
static struct error *add_other_threads(struct trace *trace, uint32_t crashed)
{
    struct trace_definitions *definitions = &trace->encoder.definitions;
    bool main_crashed = crashed && crashed == trace->main.number;
    uint32_t made_up_function = 0;
    if (main_crashed) {
        // A filter may have made a later thread the first.
        uint32_t number = trace->options.is_copy ? 1 : crashed;
        made_up_function = definitions_thread(definitions, number, trace->main.origin);
        add_to_file(trace, &definitions->text);
    }
    thread_close_calls(trace, &trace->main);
    thread_flush(trace, &trace->main);
    struct error *error = spool_replay(&trace->spool, crashed, &trace->file);
    if (!error && main_crashed)
        reopen_main(trace, made_up_function);
    return error;
}

// After a Return, an Event needs a Step in the caller. Threads end with no caller left.
static void add_cut_note(struct trace *trace)
{
    const struct open_calls *calls = &trace->main.calls;
    if (!trace->is_threaded && trace->main_has_returned && calls->frames.count) {
        AUTO_BUFFER struct buffer step = { 0 };
        step_json(&step, vector_last(&calls->frames)->place,
                  trace->shows_order ? trace->next_order : NO_ORDER, true);
        thread_count_steps(trace, &trace->main, 1);
        add_to_file(trace, &step);
    }
    add_to_file(trace, &trace->limits.note);
}

void ending_write(struct trace *trace)
{
    uint32_t crashed = trace->crash.thread ? trace->crash.thread->number : 0;
    end_other_threads(trace);
    struct error *error = spool_seal(&trace->spool);
    bool crash_is_last = !error || crashed == trace->main.number;
    if (!error && trace->is_threaded) {
        error = add_other_threads(trace, crashed);
        crash_is_last = !error;
    }
    if (crash_is_last)
        buffer_add(trace->main.out, trace->crash.errors.bytes, trace->crash.errors.size);
    if (!error && trace->totals.is_full && trace->limits.note_fits && trace->limits.note.size)
        add_cut_note(trace);
    trace_fail(trace, error);
    spool_free(&trace->spool);
}

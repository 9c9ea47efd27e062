#include "query/step_filter.h"

#include "base/alloc.h"
#include "model/value_copy.h"
#include "query/step_filter_match.h"

#include <inttypes.h>

struct open_call {
    struct event event;
    struct variable *arguments; // a copy, while the call may yet be told
    bool is_in_entry;
};

struct filtered_thread {
    VECTOR(struct open_call) calls;
    size_t told_calls; // these are the outermost
    bool is_told, step_is_kept;
};

struct step_filter {
    struct sink sink;
    struct sink *next;
    struct step_filter_options options;
    struct step_matcher matcher;
    VECTOR(struct filtered_thread) threads; // by number
    struct event gap;                       // not told yet
    uint64_t kept, left_out, last_number;
    bool is_refused;
};

static void pass_on(struct step_filter *filter, const struct event *event)
{
    filter->is_refused = filter->is_refused || !sink_emit(filter->next, event);
}

static void tell_gap(struct step_filter *filter)
{
    if (filter->gap.steps_left_out)
        pass_on(filter, &filter->gap);
    filter->gap.steps_left_out = 0;
}

static void tell(struct step_filter *filter, const struct event *event)
{
    tell_gap(filter);
    pass_on(filter, event);
}

static void tell_callers(struct step_filter *filter, struct filtered_thread *thread)
{
    while (thread->told_calls < thread->calls.count) {
        struct open_call *call = &thread->calls.items[thread->told_calls++];
        call->event.call.arguments = call->arguments;
        call->event.call.repeated = true;
        tell(filter, &call->event);
    }
}

static uint64_t place_of(const struct event *event, struct step_bound bound)
{
    return bound.is_order ? event->order : event->number;
}

static bool is_in_range(const struct step_filter_options *options, const struct event *event)
{
    return !options->has_range || (place_of(event, options->first) >= options->first.place &&
                                   place_of(event, options->last) <= options->last.place);
}

static bool is_on_line(struct step_filter *filter, const struct event *event)
{
    if (!filter->options.line_count)
        return true;
    if (event->kind == EVENT_STEP)
        return step_matcher_has_line(&filter->matcher, event->step.file, event->step.line);
    const struct function *function = event->call.function;
    return step_matcher_has_line(&filter->matcher, function->file, function->line);
}

static bool is_in_entry(struct step_filter *filter, const struct filtered_thread *thread,
                        const struct event *event)
{
    return !filter->options.entry_count ||
           (event->kind == EVENT_CALL &&
            step_matcher_is_entry(&filter->matcher, event->call.function)) ||
           (thread->calls.count && vector_last(&thread->calls)->is_in_entry);
}

static void take_step(struct step_filter *filter, struct filtered_thread *thread,
                      const struct event *event)
{
    bool in_entry = is_in_entry(filter, thread, event);
    bool has_fuel = !filter->options.fuel || filter->kept < filter->options.fuel;
    thread->step_is_kept =
        is_on_line(filter, event) && in_entry && has_fuel && is_in_range(&filter->options, event);
    filter->last_number = MAX(filter->last_number, event->number);
    if (thread->step_is_kept) {
        filter->kept++;
        thread->is_told = true;
        tell_callers(filter, thread);
        tell(filter, event);
    } else {
        filter->left_out++;
        filter->gap = (struct event){ EVENT_GAP, event->thread, event->number, event->order,
                                      .steps_left_out = filter->gap.steps_left_out + 1 };
    }
    if (event->kind != EVENT_CALL)
        return;
    struct open_call call = { .event = *event, .is_in_entry = in_entry };
    if (thread->step_is_kept)
        thread->told_calls++;
    else if (has_fuel)
        call.arguments = variables_copy(event->call.arguments, event->call.argument_count);
    vector_push(&thread->calls, call);
}

static void take_return(struct step_filter *filter, struct filtered_thread *thread,
                        const struct event *event)
{
    if (!thread->calls.count)
        return;
    free(thread->calls.items[--thread->calls.count].arguments);
    if (thread->told_calls > thread->calls.count) {
        thread->told_calls--;
        tell(filter, event);
    }
}

static void forget_calls(struct filtered_thread *thread)
{
    vector_each(call, &thread->calls)
        free(call->arguments);
    vector_free(&thread->calls);
    thread->told_calls = 0;
}

static bool emit(struct sink *self, const struct event *event)
{
    struct step_filter *filter = (struct step_filter *)self;
    struct filtered_thread *thread = vector_at(&filter->threads, event->thread);
    if (filter->options.watcher && !sink_emit(filter->options.watcher, event))
        filter->is_refused = true;
    switch (event->kind) {
    case EVENT_STEP:
    case EVENT_CALL:
        take_step(filter, thread, event);
        break;
    case EVENT_RETURN:
        take_return(filter, thread, event);
        break;
    case EVENT_IO:
    case EVENT_ASM:
        if (thread->step_is_kept)
            pass_on(filter, event);
        break;
    case EVENT_THREAD_END:
        if (thread->is_told)
            tell(filter, event);
        forget_calls(thread);
        break;
    case EVENT_GAP:
        tell(filter, event);
        break;
    }
    return !filter->is_refused;
}

static struct error *check_matches(struct step_filter *filter)
{
    const struct step_filter_options *options = &filter->options;
    struct error *error = step_matcher_check(&filter->matcher);
    if (error || filter->kept || !filter->left_out)
        return error;
    if (options->has_range && options->first.place > filter->last_number)
        return error_new("the trace has no step %" PRIu64 "; its last is %" PRIu64,
                         options->first.place, filter->last_number);
    return error_new("no step passes all of the filters");
}

static struct error *finish(struct sink *self)
{
    struct step_filter *filter = (struct step_filter *)self;
    struct error *error = filter->is_refused ? NULL : check_matches(filter);
    if (filter->kept)
        tell_gap(filter);
    return error_first(error, sink_finish(filter->next));
}

static void destroy(struct sink *self)
{
    struct step_filter *filter = (struct step_filter *)self;
    vector_each(thread, &filter->threads)
        forget_calls(thread);
    vector_free(&filter->threads);
    step_matcher_free(&filter->matcher);
    free(filter);
}

struct sink *step_filter_create(const struct step_filter_options *options, struct sink *next)
{
    static const struct sink_ops ops = { emit, finish, destroy };
    struct step_filter *filter = NEW(struct step_filter);
    *filter = (struct step_filter){
        .sink.ops = &ops, .next = next, .options = *options, .matcher.options = &filter->options
    };
    return &filter->sink;
}

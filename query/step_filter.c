#include "query/step_filter.h"

#include "base/alloc.h"
#include "model/value_copy.h"
#include "query/step_filter_match.h"

#include <inttypes.h>

struct filtered_call {
    struct event event;
    struct variable *arguments; // a copy, while the call may yet be emitted
    bool is_in_entry;
    bool is_in_run;  // in place of the copy: they can be recalled
    bool is_watched; // the watcher has its latest step, or that of a call it made, and waits for
                     // the next
};

struct filtered_thread {
    VECTOR(struct filtered_call) calls;
    size_t emitted_calls; // these are the outermost
    bool is_emitted, step_is_kept;
};

struct step_filter {
    struct sink sink;
    struct sink *next;
    struct step_filter_options options;
    struct step_matcher matcher;
    VECTOR(struct filtered_thread) threads; // by number
    struct event gap;                       // not emitted yet
    uint64_t kept, left_out, last_number;
    bool is_refused;
    struct error *error; // of the run
};

static void pass_on(struct step_filter *filter, const struct event *event)
{
    filter->is_refused = filter->is_refused || !sink_emit(filter->next, event);
}

static void emit_gap(struct step_filter *filter)
{
    if (filter->gap.steps_left_out)
        pass_on(filter, &filter->gap);
    filter->gap.steps_left_out = 0;
}

static void emit_next(struct step_filter *filter, const struct event *event)
{
    emit_gap(filter);
    pass_on(filter, event);
}

// The event has to be the run's latest.
static const struct event *for_sink(struct step_filter *filter, const struct sink *sink,
                                    const struct event *event)
{
    struct run *run = filter->options.run;
    return run && sink_needs_values(sink, event) ? run_event_with_values(run) : event;
}

// `event` is an earlier step or call.
static struct event recalled_for(struct step_filter *filter, const struct sink *sink,
                                 struct event event)
{
    struct run *earlier;
    if (filter->error || !sink_needs_values(sink, &event) ||
        (filter->error = run_recall(filter->options.run, event.number, &earlier))) {
        filter->is_refused |= filter->error != NULL;
        return event;
    }
    return *run_event_with_values(earlier);
}

static void emit_callers(struct step_filter *filter, struct filtered_thread *thread)
{
    while (thread->emitted_calls < thread->calls.count) {
        struct filtered_call *call = &thread->calls.items[thread->emitted_calls++];
        struct event event = call->event;
        event.call.arguments = call->arguments;
        if (call->is_in_run)
            event = recalled_for(filter, filter->next, event);
        event.call.repeated = true;
        emit_next(filter, &event);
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
    thread->step_is_kept = is_on_line(filter, event) && in_entry && has_fuel &&
                           is_in_range(&filter->options, event) &&
                           (!filter->options.thread || event->thread == filter->options.thread);
    filter->last_number = MAX(filter->last_number, event->number);
    if (thread->calls.count && (event->kind == EVENT_STEP || thread->step_is_kept))
        vector_last(&thread->calls)->is_watched = thread->step_is_kept;
    if (thread->step_is_kept) {
        filter->kept++;
        thread->is_emitted = true;
        emit_callers(filter, thread);
        emit_next(filter, for_sink(filter, filter->next, event));
    } else {
        filter->left_out++;
        filter->gap = (struct event){ EVENT_GAP, event->thread, event->number, event->order,
                                      .steps_left_out = filter->gap.steps_left_out + 1 };
    }
    if (event->kind != EVENT_CALL)
        return;
    struct filtered_call call = { .event = *event, .is_in_entry = in_entry };
    // Recalling is fast only while it goes forward, which it does with one thread.
    call.is_in_run = filter->options.run && (run_thread_count(filter->options.run) == 1 ||
                                             step_filter_is_over(&filter->sink));
    call.is_watched = thread->step_is_kept;
    if (thread->step_is_kept) {
        thread->emitted_calls++;
    } else if (has_fuel && !call.is_in_run) {
        call.event = *for_sink(filter, filter->next, event);
        call.arguments = variables_copy(call.event.call.arguments, call.event.call.argument_count);
    }
    vector_push(&thread->calls, call);
}

// Returns whether the call was emitted.
static bool pop_call(struct filtered_thread *thread)
{
    struct filtered_call *call = &thread->calls.items[--thread->calls.count];
    free(call->arguments);
    if (thread->calls.count)
        call[-1].is_watched |= call->is_watched;
    bool was_emitted = thread->emitted_calls > thread->calls.count;
    thread->emitted_calls -= was_emitted;
    return was_emitted;
}

static void watch(struct step_filter *filter, const struct filtered_thread *thread,
                  const struct event *event)
{
    struct sink *watcher = filter->options.watcher;
    bool is_awaited =
        event->kind == EVENT_STEP && thread->calls.count && vector_last(&thread->calls)->is_watched;
    bool is_past = filter->options.run && !is_awaited && step_filter_is_over(&filter->sink);
    if (!(is_past && event->kind == EVENT_STEP))
        filter->is_refused |=
            !sink_emit(watcher, is_past ? event : for_sink(filter, watcher, event));
}

static void forget_calls(struct filtered_thread *thread)
{
    vector_each(call, &thread->calls)
        free(call->arguments);
    vector_free(&thread->calls);
    thread->emitted_calls = 0;
}

static bool emit(struct sink *self, const struct event *event)
{
    struct step_filter *filter = (struct step_filter *)self;
    struct filtered_thread *thread = vector_at(&filter->threads, event->thread);
    if (filter->options.watcher)
        watch(filter, thread, event);
    switch (event->kind) {
    case EVENT_STEP:
    case EVENT_CALL:
        take_step(filter, thread, event);
        break;
    case EVENT_RETURN:
        if (thread->calls.count && pop_call(thread))
            emit_next(filter, for_sink(filter, filter->next, event));
        break;
    case EVENT_IO:
    case EVENT_ASM:
        if (thread->step_is_kept)
            pass_on(filter, event);
        break;
    case EVENT_THREAD_END:
        if (thread->is_emitted)
            emit_next(filter, event);
        forget_calls(thread);
        break;
    case EVENT_GAP:
        emit_next(filter, event);
        break;
    }
    return !filter->is_refused;
}

static struct error *no_such_thread(uint32_t thread, size_t count)
{
    return error_new("the trace has no thread %" PRIu32 "; it has %zu", thread, count);
}

static struct error *check_matches(struct step_filter *filter)
{
    const struct step_filter_options *options = &filter->options;
    struct error *error = options->run ? NULL : step_matcher_check(&filter->matcher);
    if (error || filter->kept || !filter->left_out)
        return error;
    if (options->has_range && options->first.place > filter->last_number)
        return error_new("the trace has no step %" PRIu64 "; its last is %" PRIu64,
                         options->first.place, filter->last_number);
    if (options->thread && options->thread >= filter->threads.count && !options->run)
        return no_such_thread(options->thread, filter->threads.count - 1);
    return error_new("no step passes all of the filters");
}

static struct error *finish(struct sink *self)
{
    struct step_filter *filter = (struct step_filter *)self;
    struct error *error = filter->is_refused ? filter->error : check_matches(filter);
    if (filter->kept)
        emit_gap(filter);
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
    static const struct sink_ops ops = { .emit = emit, .finish = finish, .destroy = destroy };
    struct step_filter *filter = NEW(struct step_filter);
    *filter = (struct step_filter){
        .sink.ops = &ops, .next = next, .options = *options, .matcher.options = &filter->options
    };
    return &filter->sink;
}

struct error *step_filter_check(struct sink *self)
{
    struct step_filter *filter = (struct step_filter *)self;
    const struct step_filter_options *options = &filter->options;
    // A log defines a site when it first has a visit.
    vector_each(site, &run_schema(options->run)->sites) {
        if ((*site)->kind == VISIT_CALL)
            step_matcher_is_entry(&filter->matcher, (*site)->function);
        if ((*site)->kind <= VISIT_CALL)
            step_matcher_has_line(&filter->matcher, (*site)->file, (*site)->line);
    }
    if (options->thread > run_thread_count(options->run))
        return no_such_thread(options->thread, run_thread_count(options->run));
    return step_matcher_check(&filter->matcher);
}

bool step_filter_is_over(const struct sink *self)
{
    const struct step_filter *filter = (const struct step_filter *)self;
    const struct step_filter_options *options = &filter->options;
    return (options->fuel && filter->kept >= options->fuel) ||
           (options->has_range && run_state(options->run)->steps > options->last.place + 1);
}

struct awaited step_filter_awaits(struct sink *self, uint32_t number)
{
    struct step_filter *filter = (struct step_filter *)self;
    const struct filtered_thread *thread = vector_at(&filter->threads, number);
    size_t calls = thread->emitted_calls;
    return (struct awaited){ calls,
                             calls && filter->options.watcher &&
                                 thread->calls.items[calls - 1].is_watched,
                             thread->step_is_kept };
}

void step_filter_drop_calls(struct sink *self, uint32_t number, size_t kept)
{
    struct step_filter *filter = (struct step_filter *)self;
    struct filtered_thread *thread = vector_at(&filter->threads, number);
    struct event event = { EVENT_RETURN, .thread = number };
    thread->step_is_kept = false;
    while (thread->calls.count > kept) {
        if (filter->options.watcher)
            sink_emit(filter->options.watcher, &event);
        if (pop_call(thread))
            emit_next(filter, &event);
    }
}

void step_filter_skip(struct sink *self, uint64_t steps)
{
    struct step_filter *filter = (struct step_filter *)self;
    filter->left_out += steps;
    filter->gap.kind = EVENT_GAP;
    filter->gap.thread = MAX(filter->gap.thread, 1);
    filter->gap.steps_left_out += steps;
}

static void show_caller(struct step_filter *filter, const struct event *call,
                        const struct log_frame *frame)
{
    struct sink *watcher = filter->options.watcher;
    const struct stored_site *site = run_schema(filter->options.run)->sites.items[frame->site];
    struct event step = { EVENT_STEP, call->thread, frame->stepped_at,
                          .step = { site->file, .line = site->line } };
    bool is_over = step_filter_is_over(&filter->sink);
    struct event event = is_over ? *call : recalled_for(filter, watcher, *call);
    sink_emit(watcher, &event);
    if (is_over || frame->stepped_at == frame->called_at)
        return;
    event = recalled_for(filter, watcher, step);
    sink_emit(watcher, &event);
}

void step_filter_add_caller(struct sink *self, uint32_t number, const struct log_frame *frame)
{
    struct step_filter *filter = (struct step_filter *)self;
    struct filtered_thread *thread = vector_at(&filter->threads, number);
    const struct stored_site *site = run_schema(filter->options.run)->sites.items[frame->call_site];
    struct event event = { EVENT_CALL, number, frame->called_at, frame->called_at,
                           .call.function = site->function };
    if (filter->options.watcher)
        show_caller(filter, &event, frame);
    vector_push(&thread->calls,
                (struct filtered_call){ event, .is_in_entry = is_in_entry(filter, thread, &event),
                                        .is_in_run = true });
}

void step_filter_skip_rest(struct sink *self)
{
    struct step_filter *filter = (struct step_filter *)self;
    uint64_t total = run_step_count(filter->options.run);
    step_filter_skip(self, total - MIN(total, filter->kept + filter->left_out));
    filter->last_number = total - 1;
}

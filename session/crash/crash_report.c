#include "session/crash/crash_report.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "model/absence.h"
#include "model/value_compare.h"
#include "model/value_copy.h"
#include "reader/reader.h"
#include "session/crash/description.h"
#include "session/crash/stack_frames.h"
#include "session/crash/stack_repair.h"
#include "session/crash/value_origin.h"
#include "tracer/plan/code/inlined.h"

static bool is_fault(int signal)
{
    return signal == SIGSEGV || signal == SIGBUS || signal == SIGILL || signal == SIGFPE ||
           signal == SIGABRT || signal == SIGTRAP || signal == SIGSYS;
}

// Programs often end their children with signals, and `| head` ends a program with SIGPIPE.
static bool is_worth_a_report(const struct process_trace *trace, const struct crash *crash)
{
    int signal = crash->signal.si_signo;
    if (!trace->has_begun && !innermost_recorded_frame(&crash->stack))
        return false;
    return is_fault(signal) || ((trace->is_main || trace->is_first_process) && signal != SIGPIPE);
}

static const struct stack_frame *place_of(const struct stack_trace *stack, bool is_repaired)
{
    const struct stack_frame *frame = innermost_recorded_frame(stack);
    if (!frame && is_repaired)
        frame = stack->frames + (stack->frames->path == NULL && stack->count > 1);
    return frame && frame->path ? frame : NULL;
}

static bool has_values(const struct stack_frame *frame)
{
    return frame->snapshot.site && frame->snapshot.site->flags & SITE_ARGUMENTS;
}

static const struct stack_frame *frame_with_values(const struct stack_trace *stack)
{
    const struct stack_frame *frame = innermost_recorded_frame(stack);
    if (!frame || has_values(frame))
        return frame;
    // A stack overflows in a prologue, where the frame has no values yet, but its caller has.
    return frame + 1 < stack->frames + stack->count && has_values(frame + 1) ? frame + 1 : NULL;
}

static struct frame_report logged_values(const struct process_trace *trace, struct last_step last)
{
    struct frame_report values = { 0 };
    if (!trace->folder || last.number == UINT64_MAX)
        return values;
    struct reader_options options = { &trace->recording->catalog, .in_true_order = true };
    struct trace_reader *reader = NULL;
    struct run *run = NULL;
    struct error *error = reader_open(trace->folder, &options, &reader);
    if (!error && reader_run(reader))
        error = run_recall(reader_run(reader), last.number, &run);
    const struct event *event = !error && run ? run_event_with_values(run) : NULL;
    if (event && event->kind == EVENT_STEP)
        values = (struct frame_report){ site_function_name(last.site),
                                        variables_copy(event->step.variables,
                                                       event->step.variable_count),
                                        event->step.variable_count };
    error_free(error);
    reader_close(reader);
    return values;
}

// Whether they differ only in what one of them lacks, behind pointers too.
static bool agree(const struct value *a, const struct value *b)
{
    if (value_is_missing(a) || value_is_missing(b))
        return true;
    if (value_differs_itself(a, b) || a->kind != b->kind)
        return false;
    for (uint32_t i = 0; value_has_items(a) && i < a->count && i < b->count; i++)
        if (!agree(&a->items[i], &b->items[i]))
            return false;
    return true;
}

static bool reaches_unset(const struct value *value)
{
    for (uint32_t i = 0; value_has_items(value) && i < value->count; i++)
        if (reaches_unset(&value->items[i]))
            return true;
    return value_is_unset(value);
}

// Only the log knows which bytes of the heap are unset. Its last step comes before the line that
// has crashed, so a variable is taken from it only if that line has not changed it.
static void take_unset_marks(struct frame_report *live, const struct frame_report *logged)
{
    if (live->count != logged->count)
        return;
    struct variable *own = live->variables;
    for (size_t i = 0; i < live->count; i++) {
        const struct variable *earlier = &logged->variables[i];
        if (own[i].name == earlier->name && own[i].address == earlier->address &&
            !value_is_missing(earlier->value) && reaches_unset(earlier->value) &&
            agree(own[i].value, earlier->value))
            own[i].value = earlier->value;
    }
    live->variables = variables_copy(own, live->count);
    free(own);
}

static void add_values(const struct process_trace *trace, uint32_t thread,
                       struct crash_report *report)
{
    const struct stack_frame *frame = frame_with_values(&report->stack);
    struct last_step last = recorder_last_step(trace->recorder, thread);
    struct frame_report logged =
        last.site ? logged_values(trace, last) : (struct frame_report){ 0 };
    if (!frame) { // an overflow has overwritten the stack, or the thread has vanished
        report->last_step = last.site;
        report->values = logged;
        return;
    }
    report->values.function = frame->function;
    report->values.variables =
        feed_read(trace->feed, &frame->snapshot, &trace->recording->catalog, &report->values.count);
    take_unset_marks(&report->values, &logged);
    free(logged.variables);
}

static void send_report(const struct process_trace *trace, uint32_t thread,
                        const struct crash *crash, const struct explanation *explanation,
                        bool is_stack_repaired)
{
    const struct session_listener *listener = trace->recording->listener;
    AUTO_FREE char *description = crash_description(crash);
    struct crash_report report = {
        .program = process_program(trace->process)->path,
        .child = trace->is_first_process ? 0 : process_id(trace->process),
        .description = description,
        .place = place_of(&crash->stack, is_stack_repaired),
        .explanation = explanation,
        .stack = crash->stack,
        .is_stack_repaired = is_stack_repaired,
    };
    add_values(trace, thread, &report);
    listener->crash(listener->context, &report);
    free(report.values.variables);
    // This comes apart from the report, since it may take a search through a long run.
    if (explanation->text.size && explanation->subject)
        value_origin_report(trace, explanation->subject);
}

static void end_trace(struct process_trace *trace, uint32_t thread, const struct crash *crash,
                      struct explanation *explanation)
{
    struct buffer *cause = &explanation->text;
    const struct stack_frame *frame = innermost_recorded_frame(&crash->stack);
    AUTO_FREE char *description = crash_description(crash);
    AUTO_FREE char *message =
        alloc_format("%s%s%s%s%s", description, cause->size ? "; " : "", buffer_string(cause),
                     explanation->error ? "; likely cause: " : "",
                     explanation->error ? explanation->error->text : "");
    recorder_crash(trace->recorder, thread, frame ? &frame->snapshot : NULL, message);
    process_trace_close(trace);
}

// Returns the new frames for the caller to free, or NULL if the stack needs no repair.
static struct stack_frame *repair_stack(const struct process_trace *trace, uint32_t thread,
                                        struct stack_trace *stack)
{
    if (!stack->count)
        return NULL;
    recorded_call_list calls =
        recorder_open_calls(trace->recorder, thread, stack->frames->module ? stack->frames->pc : 0);
    struct stack_frame *frames = stack_repair(stack, &calls);
    vector_free(&calls);
    return frames;
}

enum crash_kind crash_report(struct process_trace *trace, const struct exceptions *exceptions,
                             uint32_t thread, const struct crash *crash)
{
    bool is_by_fault = is_fault(crash->signal.si_signo);
    AUTO_FREE struct stack_frame *frames = alloc_zeroed(crash->stack.count + 1, sizeof(*frames));
    for (size_t i = 0; i < crash->stack.count; i++) {
        frames[i] = crash->stack.frames[i];
        recorder_mark_unset(trace->recorder, thread, &frames[i].snapshot);
    }
    struct crash marked = *crash;
    marked.stack.frames = frames;
    AUTO_EXPLANATION struct explanation explanation =
        explanation_of(&marked, feed_tracker(trace->feed));
    if (!is_by_fault)
        explanation.error = NULL;
    if (crash->uncaught.object) {
        bool saw_every_throw = !trace->is_closed && !trace->recording->settings->entries.count;
        explanation.text.size = 0;
        exceptions_describe(exceptions, &marked, saw_every_throw, &explanation.text);
    }
    AUTO_FREE struct stack_frame *repaired =
        is_by_fault ? repair_stack(trace, thread, &marked.stack) : NULL;
    end_trace(trace, thread, &marked, &explanation);
    if (!is_worth_a_report(trace, &marked))
        return CRASH_UNREPORTED;
    send_report(trace, thread, &marked, &explanation, repaired);
    return is_by_fault ? CRASH_BY_FAULT : CRASH_BY_OTHER_SIGNAL;
}

#include "base/alloc.h"
#include "base/place.h"
#include "base/vector.h"
#include "writer/json_text.h"
#include "writer/text/output.h"
#include "writer/text/phrases.h"

#include <inttypes.h>

enum { SHOWN_FUNCTIONS = 40, COUNT_WIDTH = 10 };

struct counted_function {
    const struct function *function; // NULL if it has not been called
    uint64_t calls, own_steps, total_steps;
};

struct counted_call {
    uint32_t function; // its index
    bool is_outermost; // of that function, so that recursion counts once
    uint64_t start;    // the thread's steps before it
};

struct counted_thread {
    VECTOR(struct counted_call) calls;
    VECTOR(bool) is_open; // by the index of a function
    uint64_t steps;
};

struct function_counts {
    struct sink sink;
    struct text_options options;
    bool as_json;
    struct text_output output;
    VECTOR(struct counted_function) functions; // by index, until they are sorted
    VECTOR(struct counted_thread) threads;     // by number
};

static void count_step(struct function_counts *self, struct counted_thread *thread)
{
    thread->steps++;
    self->functions.items[vector_last(&thread->calls)->function].own_steps++;
}

static void begin_call(struct function_counts *self, struct counted_thread *thread,
                       const struct call_event *call)
{
    uint32_t index = call->function->index;
    struct counted_function *counted = vector_at(&self->functions, index);
    bool *is_open = vector_at(&thread->is_open, index);
    counted->function = call->function;
    vector_push(&thread->calls, (struct counted_call){ index, !*is_open, thread->steps });
    *is_open = true;
    if (call->repeated)
        return;
    counted->calls++;
    count_step(self, thread);
}

static void end_call(struct function_counts *self, struct counted_thread *thread)
{
    const struct counted_call *call = &thread->calls.items[--thread->calls.count];
    if (!call->is_outermost)
        return;
    thread->is_open.items[call->function] = false;
    self->functions.items[call->function].total_steps += thread->steps - call->start;
}

static void end_thread(struct function_counts *self, struct counted_thread *thread)
{
    while (thread->calls.count)
        end_call(self, thread);
    vector_free(&thread->calls);
    vector_free(&thread->is_open);
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct function_counts *self = (struct function_counts *)sink;
    struct counted_thread *thread = vector_at(&self->threads, event->thread);
    if (event->kind == EVENT_CALL)
        begin_call(self, thread, &event->call);
    else if (event->kind == EVENT_STEP && thread->calls.count && !event->step.repeated)
        count_step(self, thread);
    else if (event->kind == EVENT_RETURN && thread->calls.count)
        end_call(self, thread);
    else if (event->kind == EVENT_THREAD_END)
        end_thread(self, thread);
    return true;
}

static int compare_functions(const void *left, const void *right)
{
    const struct counted_function *a = left, *b = right;
    if (!a->function || !b->function)
        return COMPARE(!a->function, !b->function);
    if (a->own_steps != b->own_steps)
        return COMPARE(b->own_steps, a->own_steps);
    int order = strcmp(a->function->name, b->function->name);
    return order ? order : COMPARE(a->function->index, b->function->index);
}

static void add_object(struct buffer *out, const struct counted_function *counted)
{
    buffer_add_string(out, "{\"function\":");
    json_add_string(out, counted->function->name);
    buffer_add_string(out, ",\"path\":");
    json_add_string(out, counted->function->file->path);
    json_add_number(out, ",\"line\":", counted->function->line);
    json_add_number(out, ",\"calls\":", counted->calls);
    json_add_number(out, ",\"steps\":", counted->own_steps);
    json_add_number(out, ",\"total_steps\":", counted->total_steps);
    buffer_add_string(out, "}\n");
    phrase_escape_controls(out);
}

static void add_row(struct buffer *out, const struct text_options *options,
                    const struct counted_function *counted)
{
    buffer_format(out, "%*" PRIu64 " %*" PRIu64 " %*" PRIu64 "  ", COUNT_WIDTH, counted->calls,
                  COUNT_WIDTH, counted->own_steps, COUNT_WIDTH + 3, counted->total_steps);
    phrase_name(out, counted->function->name);
    phrase_spaces(out, 2);
    phrase_paint(out, options, PAINT_CYAN);
    phrase_name(out, place_path(counted->function->file->path));
    buffer_format(out, ":%" PRIu32, counted->function->line);
    phrase_paint(out, options, PAINT_PLAIN);
    buffer_add_byte(out, '\n');
}

static struct error *finish(struct sink *sink)
{
    struct function_counts *self = (struct function_counts *)sink;
    struct buffer *out = &self->output.text;
    vector_each(thread, &self->threads)
        end_thread(self, thread);
    vector_sort(&self->functions, compare_functions);
    size_t count = self->functions.count;
    while (count && !self->functions.items[count - 1].function)
        count--;
    bool shows_all = self->as_json || self->options.detail != DETAIL_FLOW;
    size_t shown = shows_all ? count : MIN(count, SHOWN_FUNCTIONS);
    if (count && !self->as_json)
        buffer_format(out, "%*s %*s %*s  FUNCTION\n", COUNT_WIDTH, "CALLS", COUNT_WIDTH,
                      "OWN STEPS", COUNT_WIDTH + 3, "WITH CALLEES");
    for (size_t i = 0; i < shown; i++) {
        if (self->as_json)
            add_object(out, &self->functions.items[i]);
        else
            add_row(out, &self->options, &self->functions.items[i]);
        text_output_write(&self->output);
    }
    if (shown < count)
        buffer_format(out, "\n%zu more left out; -v shows all\n", count - shown);
    return text_output_finish(&self->output);
}

static void destroy(struct sink *sink)
{
    struct function_counts *self = (struct function_counts *)sink;
    vector_free(&self->threads);
    vector_free(&self->functions);
    buffer_free(&self->output.text);
    free(self);
}

struct sink *function_counts_create(const struct text_options *options, bool as_json)
{
    static const struct sink_ops ops = {
        .emit = emit, .finish = finish, .needs_values = sink_needs_no_values, .destroy = destroy
    };
    struct function_counts *self = NEW(struct function_counts);
    *self = (struct function_counts){ { &ops }, *options, as_json, .output.file = options->out };
    return &self->sink;
}

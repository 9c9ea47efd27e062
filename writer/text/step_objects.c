#include "base/alloc.h"
#include "base/vector.h"
#include "model/value_text.h"
#include "writer/json_text.h"
#include "writer/text/output.h"
#include "writer/text/phrases.h"

typedef VECTOR(const struct function *) function_stack;

struct thread_place {
    function_stack stack;
    struct step_event latest; // only its place, as a repeat
};

// A step's object stays open for the events and the returns that follow it.
struct step_objects {
    struct sink sink;
    struct text_output output;
    bool calls_only;
    VECTOR(struct thread_place) threads; // by number
    bool is_open, has_events, is_behind_gap;
    uint32_t open_thread;
    struct buffer returns, display;
};

static void write_text(struct step_objects *objects)
{
    phrase_disarm_json(&objects->output.text);
    text_output_write(&objects->output);
}

static void close_object(struct step_objects *objects)
{
    struct buffer *out = &objects->output.text;
    if (!objects->is_open)
        return;
    buffer_add_string(out, objects->has_events ? "]" : "");
    if (objects->returns.size) {
        buffer_add_string(out, ",\"returns\":[");
        buffer_add(out, objects->returns.bytes, objects->returns.size);
        buffer_add_byte(out, ']');
    }
    buffer_add_string(out, "}\n");
    write_text(objects);
    objects->is_open = objects->has_events = false;
    objects->returns.size = 0;
}

static void add_quoted(struct buffer *out, const char *bytes, size_t size)
{
    buffer_add_byte(out, '"');
    json_add_escaped(out, bytes, size);
    buffer_add_byte(out, '"');
}

static void add_value(struct step_objects *objects, struct buffer *out, const struct value *value)
{
    objects->display.size = 0;
    value_text(&objects->display, value, 0);
    add_quoted(out, buffer_string(&objects->display), objects->display.size);
}

// A call as the step that it counts as.
static struct step_event step_of(const struct event *event)
{
    if (event->kind == EVENT_STEP)
        return event->step;
    const struct call_event *call = &event->call;
    return (struct step_event){ call->function->file, call->function->line, false, call->arguments,
                                call->argument_count };
}

static void open_object(struct step_objects *objects, struct thread_place *thread,
                        const struct event *event, struct step_event step)
{
    struct buffer *out = &objects->output.text;
    const function_stack *stack = &thread->stack;
    close_object(objects);
    thread->latest = (struct step_event){ step.file, step.line, .repeated = true };
    json_add_number(out, "{\"step\":", event->number);
    buffer_add_string(out, ",\"path\":");
    json_add_string(out, step.file->path);
    json_add_number(out, ",\"line\":", step.line);
    buffer_add_string(out, ",\"function\":");
    json_add_string(out, stack->count ? (*vector_last(stack))->name : "");
    json_add_number(out, ",\"depth\":", stack->count);
    buffer_add_string(out, ",\"values\":{");
    for (size_t i = 0; i < step.variable_count; i++) {
        buffer_add_string(out, i ? "," : "");
        json_add_string(out, step.variables[i].name->text);
        buffer_add_byte(out, ':');
        add_value(objects, out, step.variables[i].value);
    }
    json_add_number(out, "},\"thread\":", event->thread);
    buffer_add_string(out, event->kind == EVENT_CALL ? ",\"call\":true" : "");
    buffer_add_string(out, step.repeated ? ",\"repeated\":true" : "");
    objects->is_open = true;
    objects->is_behind_gap = false;
    objects->open_thread = event->thread;
}

static void add_event(struct step_objects *objects, const struct io_event *io)
{
    struct buffer *out = &objects->output.text;
    buffer_format(out, "%s{\"kind\":\"%s\",\"label\":", objects->has_events ? "," : ",\"events\":[",
                  phrase_io_verb(io->kind));
    json_add_string(out, io->label);
    buffer_add_string(out, ",\"content\":");
    add_quoted(out, io->content, io->size);
    if (io->omitted)
        json_add_number(out, ",\"omitted\":", io->omitted);
    buffer_add_string(out, io->failed ? ",\"failed\":true}" : "}");
    objects->has_events = true;
    write_text(objects);
}

static void add_return(struct step_objects *objects, const struct function *function,
                       const struct return_event *result)
{
    struct buffer *out = &objects->returns;
    buffer_add_string(out, out->size ? ",{\"function\":" : "{\"function\":");
    json_add_string(out, function->name);
    if (result->value) {
        buffer_add_string(out, ",\"value\":");
        add_value(objects, out, result->value);
    }
    buffer_add_string(out, result->abandoned ? ",\"abandoned\":true}" : "}");
}

static bool emit(struct sink *self, const struct event *event)
{
    struct step_objects *objects = (struct step_objects *)self;
    struct thread_place *thread = vector_at(&objects->threads, event->thread);
    function_stack *stack = &thread->stack;
    bool joins = objects->is_open && objects->open_thread == event->thread;
    if (event->kind == EVENT_CALL) {
        close_object(objects);
        vector_push(stack, event->call.function);
        if (!event->call.repeated)
            open_object(objects, thread, event, step_of(event));
    } else if (event->kind == EVENT_STEP && !objects->calls_only) {
        open_object(objects, thread, event, event->step);
    } else if (event->kind == EVENT_RETURN && stack->count) {
        const struct function *function = stack->items[--stack->count];
        if (joins && !objects->is_behind_gap)
            add_return(objects, function, &event->result);
    } else if (event->kind == EVENT_IO && thread->latest.file && !objects->calls_only) {
        if (!joins) // a crash that is stored behind the other threads
            open_object(objects, thread, event, thread->latest);
        add_event(objects, &event->io);
    } else if (event->kind == EVENT_GAP) {
        objects->is_behind_gap = true;
    } else if (event->kind == EVENT_THREAD_END) {
        vector_free(stack);
    }
    return !objects->output.errnum;
}

static struct error *finish(struct sink *self)
{
    struct step_objects *objects = (struct step_objects *)self;
    close_object(objects);
    return text_output_finish(&objects->output);
}

static void destroy(struct sink *self)
{
    struct step_objects *objects = (struct step_objects *)self;
    vector_each(thread, &objects->threads)
        vector_free(&thread->stack);
    vector_free(&objects->threads);
    buffer_free(&objects->output.text);
    buffer_free(&objects->returns);
    buffer_free(&objects->display);
    free(objects);
}

struct sink *step_objects_create(FILE *out, bool calls_only)
{
    static const struct sink_ops ops = { emit, finish, destroy };
    struct step_objects *objects = NEW(struct step_objects);
    *objects =
        (struct step_objects){ .sink.ops = &ops, .output.file = out, .calls_only = calls_only };
    return &objects->sink;
}

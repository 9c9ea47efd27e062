#include "base/alloc.h"
#include "base/vector.h"
#include "model/value_text.h"
#include "writer/json_text.h"
#include "writer/text/output.h"
#include "writer/text/phrases.h"

// A thread that is blocked must not hold back all that the others do meanwhile.
enum { MOST_WAITING_BYTES = 32 << 20 };

typedef VECTOR(const struct function *) function_stack;

// A step's object stays open for the events and the returns that follow it.
struct step_object {
    struct step_object *next;
    uint32_t thread;
    bool is_open, has_events, is_behind_gap;
    struct buffer text, returns;
};

struct thread_place {
    function_stack stack;
    struct step_event latest; // only its place, as a repeat
    struct step_object *open; // or NULL
};

struct step_objects {
    struct sink sink;
    struct text_output output;
    bool calls_only, are_interleaved;
    VECTOR(struct thread_place) threads; // by number
    struct step_object *oldest, *newest,
        *spare; // those that are not printed yet, and a list for later ones
    size_t waiting_bytes;
    struct buffer display;
};

static void print_text(struct step_objects *objects, struct step_object *object)
{
    buffer_add(&objects->output.text, object->text.bytes, object->text.size);
    object->text.size = 0;
    phrase_escape_controls(&objects->output.text);
    text_output_write(&objects->output);
}

static void close_object(struct step_objects *objects, struct step_object *object)
{
    if (!object || !object->is_open)
        return;
    struct buffer *out = &object->text;
    buffer_add_string(out, object->has_events ? "]" : "");
    if (object->returns.size) {
        buffer_add_string(out, ",\"returns\":[");
        buffer_add(out, object->returns.bytes, object->returns.size);
        buffer_add_byte(out, ']');
    }
    buffer_add_string(out, "}\n");
    object->is_open = false;
    objects->threads.items[object->thread].open = NULL;
    objects->waiting_bytes += out->size;
}

// Prints them in order, up to one that is still open, or else all.
static void print_objects(struct step_objects *objects, bool closes_all)
{
    for (struct step_object *object; (object = objects->oldest);) {
        if (closes_all || objects->waiting_bytes > MOST_WAITING_BYTES)
            close_object(objects, object);
        if (object->is_open)
            return;
        objects->waiting_bytes -= object->text.size;
        print_text(objects, object);
        objects->oldest = object->next;
        object->next = objects->spare;
        objects->spare = object;
    }
}

static struct step_object *add_object(struct step_objects *objects, uint32_t thread)
{
    struct step_object *object = objects->spare ? objects->spare : NEW(struct step_object);
    objects->spare = object->next;
    *object = (struct step_object){ NULL, thread, true, .text = object->text,
                                    .returns = object->returns };
    object->returns.size = 0;
    *(objects->oldest ? &objects->newest->next : &objects->oldest) = object;
    return objects->newest = object;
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
                                .variable_count = call->argument_count };
}

static void open_object(struct step_objects *objects, struct thread_place *thread,
                        const struct event *event, struct step_event step)
{
    const function_stack *stack = &thread->stack;
    close_object(objects, thread->open);
    print_objects(objects, !objects->are_interleaved);
    thread->open = add_object(objects, event->thread);
    struct buffer *out = &thread->open->text;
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
}

static void add_event(struct step_objects *objects, struct step_object *object,
                      const struct io_event *io)
{
    struct buffer *out = &object->text;
    buffer_format(out, "%s{\"kind\":\"%s\",\"label\":", object->has_events ? "," : ",\"events\":[",
                  phrase_io_verb(io));
    json_add_string(out, io->label);
    buffer_add_string(out, ",\"content\":");
    add_quoted(out, io->content, io->size);
    if (io->omitted)
        json_add_number(out, ",\"omitted\":", io->omitted);
    buffer_add_string(out, io->failed ? ",\"failed\":true}" : "}");
    object->has_events = true;
    if (object == objects->oldest) // one line can have any number of events
        print_text(objects, object);
}

static void add_return(struct step_objects *objects, struct step_object *object,
                       const struct function *function, const struct return_event *result)
{
    struct buffer *out = &object->returns;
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

    if (event->kind == EVENT_CALL) {
        close_object(objects, thread->open);
        vector_push(stack, event->call.function);
        if (!event->call.repeated)
            open_object(objects, thread, event, step_of(event));
    } else if (event->kind == EVENT_STEP && !objects->calls_only) {
        open_object(objects, thread, event, event->step);
    } else if (event->kind == EVENT_RETURN && stack->count) {
        const struct function *function = stack->items[--stack->count];
        if (thread->open && !thread->open->is_behind_gap)
            add_return(objects, thread->open, function, &event->result);
    } else if (event->kind == EVENT_IO && thread->latest.file && !objects->calls_only) {
        if (!thread->open) // as for a crash that is stored behind the other threads
            open_object(objects, thread, event, thread->latest);
        add_event(objects, thread->open, &event->io);
    } else if (event->kind == EVENT_GAP) {
        vector_each(each, &objects->threads)
            if (each->open)
                each->open->is_behind_gap = true;
    } else if (event->kind == EVENT_THREAD_END) {
        close_object(objects, thread->open);
        vector_free(stack);
    }
    return !objects->output.errnum;
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    return event->kind != EVENT_STEP || !((const struct step_objects *)self)->calls_only;
}

static struct error *finish(struct sink *self)
{
    struct step_objects *objects = (struct step_objects *)self;
    print_objects(objects, true);
    return text_output_finish(&objects->output);
}

static void free_objects(struct step_object *object)
{
    while (object) {
        struct step_object *next = object->next;
        buffer_free(&object->text);
        buffer_free(&object->returns);
        free(object);
        object = next;
    }
}

static void destroy(struct sink *self)
{
    struct step_objects *objects = (struct step_objects *)self;
    vector_each(thread, &objects->threads)
        vector_free(&thread->stack);
    vector_free(&objects->threads);
    buffer_free(&objects->output.text);
    free_objects(objects->oldest);
    free_objects(objects->spare);
    buffer_free(&objects->display);
    free(objects);
}

struct sink *step_objects_create(FILE *out, bool calls_only, bool are_interleaved)
{
    static const struct sink_ops ops = {
        .emit = emit, .finish = finish, .needs_values = needs_values, .destroy = destroy
    };
    struct step_objects *objects = NEW(struct step_objects);
    *objects = (struct step_objects){ .sink.ops = &ops,
                                      .output.file = out,
                                      .calls_only = calls_only,
                                      .are_interleaved = are_interleaved };
    return &objects->sink;
}

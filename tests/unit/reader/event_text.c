#include "tests/unit/reader/event_text.h"

#include "model/absence.h"
#include "model/value_text.h"

#include <inttypes.h>

static void add_structure(struct buffer *out, const struct value *value)
{
    buffer_format(out, "(%d %d %s", value->kind, value->cut, value->type->name);
    if (value->kind == VALUE_REFERENCE)
        buffer_format(out, " %" PRIx64 " %d", value->address, value->is_mutable);
    buffer_format(out, " %" PRIx64 " %d", value->block, value->is_fresh);
    if (value_garbage(value)) {
        value_text(out, value->garbage, 0);
        add_structure(out, value->garbage);
    }
    if (value->kind >= VALUE_REFERENCE && value->kind <= VALUE_STRUCT)
        for (uint32_t i = 0; i < value->count; i++)
            add_structure(out, &value->items[i]);
    buffer_add_byte(out, ')');
}

static void add_value(struct buffer *out, const struct value *value)
{
    value_text(out, value, 0);
    add_structure(out, value);
}

static void add_variables(struct buffer *out, const struct variable *variables, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_format(out, " %s@%" PRIu64 "=", variables[i].name->text, variables[i].address);
        add_value(out, variables[i].value);
    }
}

void describe(struct buffer *out, const struct event *event)
{
    buffer_format(out, "%u #%" PRIu64 " ", event->thread, event->order);
    if (event->kind == EVENT_STEP) {
        buffer_format(out, "step %u%s", event->step.line, event->step.repeated ? " again" : "");
        add_variables(out, event->step.variables, event->step.variable_count);
    } else if (event->kind == EVENT_CALL) {
        buffer_format(out, "call %s", event->call.function->name);
        add_variables(out, event->call.arguments, event->call.argument_count);
    } else if (event->kind == EVENT_RETURN) {
        buffer_add_string(out, event->result.abandoned ? "abandoned " : "return ");
        if (event->result.value)
            add_value(out, event->result.value);
    } else if (event->kind == EVENT_IO) {
        const struct io_event *io = &event->io;
        buffer_format(out, "io %d %d %s %.*s +%" PRIu64, io->kind, io->failed, io->label,
                      (int)io->size, io->content, io->omitted);
    } else if (event->kind == EVENT_ASM) {
        for (size_t i = 0; i < event->assembly.count; i++)
            buffer_format(out, "%s;", event->assembly.instructions[i]);
    }
    buffer_add_byte(out, '\n');
}

static void add_warning(void *out, const char *message)
{
    buffer_format(out, "warning: %s\n", message);
}

char *events_as_text(const char *path, struct reader_options options)
{
    struct buffer out = { 0 };
    struct catalog catalog = { 0 };
    struct trace_reader *reader;
    options.catalog = &catalog;
    options.warn = add_warning;
    options.warn_context = &out;
    struct error *error = reader_open(path, &options, &reader);
    for (const struct event *event; !error && !(error = reader_next(reader, &event)) && event;)
        if (event->kind != EVENT_THREAD_END)
            describe(&out, event);
    if (error)
        buffer_format(&out, "error: %s\n", error->message);
    error_free(error);
    reader_close(reader);
    catalog_free(&catalog);
    return buffer_string(&out);
}

// Each thing is followed by what it points to, so one walk in the same order finds it all again.
#include "reader/events/flat_event.h"

#include "model/absence.h"

static size_t padded(size_t size)
{
    return (size + 7) & ~(size_t)7;
}

static void add_part(struct buffer *out, const void *bytes, size_t size)
{
    static const char ZEROS[8];
    buffer_add(out, bytes, size);
    buffer_add(out, ZEROS, padded(size) - size);
}

static void *take_part(char **at, size_t size)
{
    char *part = *at;
    *at += padded(size);
    return part;
}

static void add_values(struct buffer *out, const struct value *values, size_t count)
{
    add_part(out, values, count * sizeof(*values));
    for (size_t i = 0; i < count; i++) {
        if (value_has_items(&values[i]))
            add_values(out, values[i].items, values[i].count);
        else if (value_has_text(&values[i]))
            add_part(out, values[i].text, values[i].count);
        if (value_garbage(&values[i]))
            add_values(out, values[i].garbage, 1);
    }
}

static const struct value *take_values(char **at, size_t count)
{
    struct value *values = take_part(at, count * sizeof(*values));
    for (size_t i = 0; i < count; i++) {
        if (value_has_items(&values[i]))
            values[i].items = take_values(at, values[i].count);
        else if (value_has_text(&values[i]))
            values[i].text = take_part(at, values[i].count);
        if (value_garbage(&values[i]))
            values[i].garbage = take_values(at, 1);
    }
    return values;
}

static void add_variables(struct buffer *out, const struct variable *variables, size_t count)
{
    add_part(out, variables, count * sizeof(*variables));
    for (size_t i = 0; i < count; i++)
        add_values(out, variables[i].value, 1);
}

static const struct variable *take_variables(char **at, size_t count)
{
    struct variable *variables = take_part(at, count * sizeof(*variables));
    for (size_t i = 0; i < count; i++)
        variables[i].value = take_values(at, 1);
    return variables;
}

static void add_texts(struct buffer *out, const char *const *texts, size_t count)
{
    add_part(out, texts, count * sizeof(*texts));
    for (size_t i = 0; i < count; i++)
        add_part(out, texts[i], strlen(texts[i]) + 1);
}

static const char *const *take_texts(char **at, size_t count)
{
    const char **texts = take_part(at, count * sizeof(*texts));
    for (size_t i = 0; i < count; i++)
        texts[i] = take_part(at, strlen(*at) + 1);
    return texts;
}

void flat_event_add(struct buffer *out, const struct event *event)
{
    add_part(out, event, sizeof(*event));
    if (event->kind == EVENT_STEP) {
        add_variables(out, event->step.variables, event->step.variable_count);
    } else if (event->kind == EVENT_CALL) {
        add_variables(out, event->call.arguments, event->call.argument_count);
    } else if (event->kind == EVENT_RETURN && event->result.value) {
        add_values(out, event->result.value, 1);
    } else if (event->kind == EVENT_IO) {
        add_texts(out, &event->io.label, 1);
        add_part(out, event->io.content, event->io.size);
    } else if (event->kind == EVENT_ASM) {
        add_texts(out, event->assembly.instructions, event->assembly.count);
    }
}

const struct event *flat_event_restore(char *bytes)
{
    struct event *event = take_part(&bytes, sizeof(*event));
    if (event->kind == EVENT_STEP) {
        event->step.variables = take_variables(&bytes, event->step.variable_count);
    } else if (event->kind == EVENT_CALL) {
        event->call.arguments = take_variables(&bytes, event->call.argument_count);
    } else if (event->kind == EVENT_RETURN && event->result.value) {
        event->result.value = take_values(&bytes, 1);
    } else if (event->kind == EVENT_IO) {
        event->io.label = *take_texts(&bytes, 1);
        event->io.content = take_part(&bytes, event->io.size);
    } else if (event->kind == EVENT_ASM) {
        event->assembly.instructions = take_texts(&bytes, event->assembly.count);
    }
    return event;
}

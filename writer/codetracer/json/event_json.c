#include "writer/codetracer/json/event_json.h"

#include "base/utf8.h"
#include "writer/json_text.h"

#define VALUE_START EVENT_START "{\"Value\":"
#define REPEATED_FIELD ",\"repeated\":true"
#define ADDRESS_FIELD ",\"at\":"

void step_json(struct buffer *out, struct json_place place, uint64_t order, bool repeated)
{
    char *at = json_put(json_begin(out), EVENT_START "{\"Step\":{\"path_id\":");
    at = unsigned_text(json_put(unsigned_text(at, place.path_id), ",\"line\":"), place.line);
    if (order != NO_ORDER)
        at = unsigned_text(json_put(at, ",\"order\":"), order);
    if (repeated)
        at = json_put(at, REPEATED_FIELD);
    json_end(out, json_put(at, "}}"));
}

static void add_changed_variable(struct buffer *out, struct encoder *encoder,
                                 const struct variable *variable)
{
    size_t start = out->size;
    uint32_t id = definitions_name(&encoder->definitions, variable->name);
    char *at = unsigned_text(json_put(json_begin(out), "{\"variable_id\":"), id);
    json_end(out, json_put(at, ",\"value\":"));
    value_json(out, variable->value, &encoder->definitions, encoder->float_style);
    variable_cache_store(&encoder->cache, variable, out->bytes + start, out->size - start);
}

// Leaves the object open.
static void add_variable(struct buffer *out, struct encoder *encoder,
                         const struct variable *variable, bool with_address)
{
    size_t start = out->size;
    const struct cached_text *cached = variable_cache_find(&encoder->cache, variable);
    if (cached)
        buffer_add(out, encoder->cache.texts.bytes + cached->offset, cached->size);
    else
        add_changed_variable(out, encoder, variable);
    if (with_address)
        json_add_number(out, ADDRESS_FIELD, variable->address);
    struct codetracer_share *share = vector_at(&encoder->shares, variable->name->index);
    *share = (struct codetracer_share){ variable->name, share->bytes + out->size - start };
}

static void add_value(struct buffer *out, struct encoder *encoder, const struct variable *variable,
                      bool with_address)
{
    buffer_add_string(out, VALUE_START);
    add_variable(out, encoder, variable, with_address);
    buffer_add_string(out, "}}");
}

// The hottest loop of a recording: Values whose text is cached and short, without addresses.
// Stops in front of any other variable, and returns it.
static const struct variable *add_short_values(struct buffer *out,
                                               const struct variable_cache *shared_cache,
                                               const struct variable *next,
                                               const struct variable *end)
{
    // Copies, because the compiler must assume that each byte stored changes the originals.
    const struct variable_cache cache = *shared_cache;
    char *at = json_begin(out);
    const char *last_start = out->bytes + out->capacity - JSON_ROOM;
    for (; next < end && at <= last_start; next++) {
        const struct cached_text *cached = variable_cache_find(&cache, next);
        if (!cached || cached->size > CACHE_SHORT_TEXT)
            break;
        struct cached_text text = *cached;
        at = json_put(at, VALUE_START);
        memcpy(at, cache.texts.bytes + text.offset, CACHE_SHORT_TEXT);
        at = json_put(at + text.size, "}}");
    }
    json_end(out, at);
    return next;
}

void values_json(struct buffer *out, struct encoder *encoder, const struct step_event *step,
                 struct open_calls *stack)
{
    const struct variable *variables = step->variables;
    size_t count = step->variable_count;
    if (!open_calls_shows(stack, variables, count)) {
        for (size_t i = 0; i < count; i++)
            add_value(out, encoder, &variables[i],
                      variables[i].address != open_calls_address(stack, variables[i].name, i));
        open_calls_show(stack, variables, count);
    } else if (count) {
        const struct variable *next = variables, *end = variables + count;
        while (next < end && (next = add_short_values(out, &encoder->cache, next, end)) < end)
            add_value(out, encoder, next++, false);
    }
}

void values_json_again(struct buffer *out, const struct buffer *values,
                       const struct open_calls *stack)
{
    size_t shown = vector_last(&stack->frames)->first_shown;
    for (size_t done = 0; done < values->size; shown++) {
        const char *line = values->bytes + done;
        const char *next =
            memmem(line + 1, values->size - done - 1, EVENT_START, strlen(EVENT_START));
        size_t size = next ? (size_t)(next - line) : values->size - done;
        size_t open_size = size - strlen("}}");
        buffer_add(out, line, open_size);
        bool lacks_address = line[open_size - 1] == '}';
        if (lacks_address && stack->shown.items[shown].address)
            json_add_number(out, ADDRESS_FIELD, stack->shown.items[shown].address);
        buffer_add_string(out, "}}");
        done += size;
    }
}

void call_start_json(struct buffer *out, uint32_t function_id)
{
    char *at = json_put(json_begin(out), EVENT_START "{\"Call\":{\"function_id\":");
    json_end(out, json_put(unsigned_text(at, function_id), ",\"args\":["));
}

void arguments_json(struct buffer *out, struct encoder *encoder, const struct call_event *call)
{
    for (size_t i = 0; i < call->argument_count; i++) {
        if (i)
            buffer_add_byte(out, ',');
        add_variable(out, encoder, &call->arguments[i], call->arguments[i].address != 0);
        buffer_add_byte(out, '}');
    }
}

void call_end_json(struct buffer *out, bool repeated)
{
    char *at = json_begin(out);
    json_end(out, repeated ? json_put(at, "]" REPEATED_FIELD "}}") : json_put(at, "]}}"));
}

void return_json(struct buffer *out, struct encoder *encoder, const struct return_event *result)
{
    buffer_add_string(out, EVENT_START "{\"Return\":{\"return_value\":");
    if (result->value)
        value_json(out, result->value, &encoder->definitions, encoder->float_style);
    else
        buffer_add_string(out, NONE_VALUE_JSON);
    if (result->abandoned)
        buffer_add_string(out, ",\"abandoned\":true");
    buffer_add_string(out, "}}");
}

void io_json(struct buffer *out, const struct io_event *io)
{
    size_t size = io->omitted ? utf8_whole_prefix(io->content, io->size) : io->size;
    uint64_t omitted = io->omitted + (io->size - size);
    json_add_number(out, EVENT_START "{\"Event\":{\"kind\":", io->kind);
    buffer_add_string(out, ",\"metadata\":");
    json_add_string(out, io->label);
    buffer_add_string(out, ",\"content\":\"");
    json_add_escaped(out, io->content, size);
    if (omitted) {
        json_add_number(out, "... ", omitted);
        json_add_number(out, " more bytes\",\"omitted\":", omitted);
    } else {
        buffer_add_byte(out, '"');
    }
    buffer_add_string(out, io->failed ? ",\"failed\":true}}" : "}}");
}

void asm_json(struct buffer *out, const struct asm_event *assembly)
{
    buffer_add_string(out, EVENT_START "{\"Asm\":[");
    for (size_t i = 0; i < assembly->count; i++) {
        if (i)
            buffer_add_byte(out, ',');
        json_add_string(out, assembly->instructions[i]);
    }
    buffer_add_string(out, "]}");
}

// Reads a trace back, and fails the test on anything that CodeTracer would reject or misread.
#include "base/utf8.h"
#include "base/vector.h"
#include "tests/unit/writer/recording.h"

// Check's own assertions write to a file even when they hold, which is too slow for each event.
#define need(condition) ((condition) ? (void)0 : fail_on(#condition))

__attribute__((noreturn)) static void fail_on(const char *condition)
{
    ck_abort_msg("the trace breaks: %s", condition);
    abort();
}

struct reader {
    struct buffer *outline;
    cJSON *paths;
    VECTOR(const char *) names;
    VECTOR(const char *) functions;
    VECTOR(const cJSON *) types;
    size_t steps, depth;
    bool has_fresh_step, has_returned;
};

static size_t id_below(const cJSON *object, const char *key, size_t count)
{
    double id = cJSON_GetNumberValue(member(object, key));
    need(id >= 0 && count && id < (double)count);
    return (size_t)id;
}

static void read_value(struct reader *reader, const cJSON *value)
{
    const cJSON *type = reader->types.items[id_below(value, "type_id", reader->types.count)];
    const cJSON *fields = member(value, "field_values"), *item;
    if (fields)
        need(cJSON_GetArraySize(fields) ==
             cJSON_GetArraySize(member(member(type, "specific_info"), "fields")));
    const cJSON *items = fields ? fields : member(value, "elements");
    cJSON_ArrayForEach(item, items) {
        read_value(reader, item);
    }
    if (member(value, "dereferenced"))
        read_value(reader, member(value, "dereferenced"));
}

static void outline_number(struct reader *reader, const char *prefix, const cJSON *number)
{
    if (number)
        buffer_format(reader->outline, "%s%d", prefix, number->valueint);
}

static void read_variable(struct reader *reader, const cJSON *body)
{
    read_value(reader, member(body, "value"));
    buffer_add_string(reader->outline,
                      reader->names.items[id_below(body, "variable_id", reader->names.count)]);
    outline_number(reader, "@", member(body, "at"));
}

static void read_step(struct reader *reader, const cJSON *body)
{
    need(reader->depth > 0);
    id_below(body, "path_id", cJSON_GetArraySize(reader->paths));
    outline_number(reader, ":", member(body, "line"));
    outline_number(reader, "#", member(body, "order"));
    reader->steps++;
    reader->has_returned = false;
}

static void read_call(struct reader *reader, const cJSON *body)
{
    need(reader->has_fresh_step || !reader->steps);
    size_t id = id_below(body, "function_id", reader->functions.count);
    buffer_format(reader->outline, "%s(", reader->functions.items[id]);
    const cJSON *argument;
    cJSON_ArrayForEach(argument, member(body, "args")) {
        read_variable(reader, argument);
        buffer_add_string(reader->outline, argument->next ? "," : "");
    }
    buffer_add_string(reader->outline, ")");
    if (!reader->depth++)
        reader->outline->size = 0; // every trace has <toplevel>
}

static bool read_definition(struct reader *reader, const char *name, const cJSON *body)
{
    if (strcmp(name, "Path") == 0) {
        cJSON_AddItemToArray(reader->paths, cJSON_Duplicate(body, false));
    } else if (strcmp(name, "Function") == 0) {
        id_below(body, "path_id", cJSON_GetArraySize(reader->paths));
        vector_push(&reader->functions, member(body, "name")->valuestring);
    } else if (strcmp(name, "VariableName") == 0) {
        vector_push(&reader->names, body->valuestring);
    } else if (strcmp(name, "Type") == 0) {
        vector_push(&reader->types, body);
    } else {
        return false;
    }
    return true;
}

static void read_event(struct reader *reader, const char *name, const cJSON *body)
{
    buffer_add_string(reader->outline, reader->outline->size ? " " : "");
    if (strcmp(name, "Step") == 0) {
        read_step(reader, body);
    } else if (strcmp(name, "Call") == 0) {
        read_call(reader, body);
    } else if (strcmp(name, "Return") == 0) {
        need(reader->depth > 1);
        read_value(reader, member(body, "return_value"));
        buffer_add_string(reader->outline, member(body, "open") ? "]" : ")");
        reader->depth--;
        reader->has_returned = true;
    } else if (strcmp(name, "Value") == 0) {
        need(!reader->has_returned);
        read_variable(reader, body);
    } else if (strcmp(name, "Event") == 0) {
        buffer_format(reader->outline, "!%s", member(body, "content")->valuestring);
    } else {
        need(strcmp(name, "Asm") == 0);
        buffer_add_string(reader->outline, "asm");
    }
    buffer_add_string(reader->outline, member(body, "repeated") ? "'" : "");
    reader->has_fresh_step = strcmp(name, "Step") == 0;
}

static void check_types_are_defined(struct reader *reader)
{
    vector_each(type, &reader->types) {
        const cJSON *info = member(*type, "specific_info"), *field;
        if (member(info, "dereference_type_id"))
            id_below(info, "dereference_type_id", reader->types.count);
        cJSON_ArrayForEach(field, member(info, "fields")) {
            id_below(field, "type_id", reader->types.count);
        }
    }
}

// cJSON lets these faults pass.
static void check_text(const char *text, size_t size, int events)
{
    int lines = 0;
    for (size_t at = 0; at < size;) {
        size_t length = utf8_length(text + at, size - at);
        need(length && (text[at] == '\n' || (unsigned char)text[at] >= ' '));
        lines += text[at] == '\n';
        at += length;
    }
    ck_assert_int_eq(lines, events + 2);
}

void read_trace(struct recording *recording)
{
    recording->text = file_text("trace/trace.json");
    recording->events = parse_file("trace/trace.json");
    check_text(recording->text, strlen(recording->text), cJSON_GetArraySize(recording->events));
    struct reader reader = { .outline = &recording->outline, .paths = cJSON_CreateArray() };
    const cJSON *event;
    cJSON_ArrayForEach(event, recording->events) {
        need(cJSON_GetArraySize(event) == 1);
        if (!read_definition(&reader, event->child->string, event->child))
            read_event(&reader, event->child->string, event->child);
    }
    check_types_are_defined(&reader);
    recording->open_calls = reader.depth - 1;
    ck_assert_uint_gt(reader.steps, 0);
    ck_assert_uint_eq(recording->totals.steps, reader.steps);
    ck_assert_uint_eq(recording->totals.bytes, strlen(recording->text));
    cJSON *listed = parse_file("trace/trace_paths.json");
    ck_assert(cJSON_Compare(listed, reader.paths, true));
    cJSON_Delete(listed);
    cJSON_Delete(reader.paths);
    vector_free(&reader.names);
    vector_free(&reader.functions);
    vector_free(&reader.types);
}

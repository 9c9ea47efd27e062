#include "writer/codetracer/json/definitions.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/codetracer/output/trace_file.h"
#include "writer/json_text.h"

static void write_path(struct trace_definitions *definitions, const struct listed_source *source)
{
    buffer_add_string(&definitions->text, EVENT_START "{\"Path\":");
    json_add_string(&definitions->text, source->spelling);
    buffer_add_byte(&definitions->text, '}');
}

void definitions_add_path(struct trace_definitions *definitions, const struct source_file *file)
{
    size_t known = definitions->sources.by_id.count;
    const struct listed_source *source = sources_add(&definitions->sources, file->path);
    if (source->id == known)
        write_path(definitions, source);
    *vector_at(&definitions->paths, file->index) = source->id + 1;
}

static uint32_t write_function(struct trace_definitions *definitions, const char *name,
                               struct json_place place)
{
    struct buffer *out = &definitions->text;
    json_add_number(out, EVENT_START "{\"Function\":{\"path_id\":", place.path_id);
    json_add_number(out, ",\"line\":", place.line);
    buffer_add_string(out, ",\"name\":");
    json_add_string(out, name);
    buffer_add_string(out, "}}");
    return definitions->function_count++;
}

uint32_t definitions_function(struct trace_definitions *definitions,
                              const struct function *function)
{
    uint32_t *entry = vector_at(&definitions->functions, function->index);
    if (!*entry) {
        struct json_place place = definitions_place(definitions, function->file, function->line);
        *entry = write_function(definitions, function->name, place) + 1;
    }
    return *entry - 1;
}

uint32_t definitions_thread(struct trace_definitions *definitions, uint32_t thread,
                            struct json_place place)
{
    AUTO_FREE char *name = alloc_format("<thread %u>", thread);
    return write_function(definitions, name, place);
}

void definitions_add_name(struct trace_definitions *definitions, const struct name *name)
{
    buffer_add_string(&definitions->text, EVENT_START "{\"VariableName\":");
    json_add_string(&definitions->text, name->text);
    buffer_add_byte(&definitions->text, '}');
    *vector_at(&definitions->names, name->index) = ++definitions->name_count;
}

static bool is_none(const struct type *type)
{
    return type->kind == TYPE_NONE && type->name && strcmp(type->name, "None") == 0;
}

// A new type only joins the queue, because a chain of types can be too long for recursion.
static uint32_t type_id(struct trace_definitions *definitions, const struct type *type)
{
    if (!type)
        return NONE_TYPE_ID;
    struct defined_type *entry = vector_at(&definitions->types, type->index);
    if (entry->ending_size)
        return entry->id;
    entry->id = is_none(type) ? NONE_TYPE_ID : definitions->type_count++;
    if (entry->id != NONE_TYPE_ID)
        vector_push(&definitions->unwritten_types, type);
    char ending[JSON_ROOM];
    char *end = json_put(unsigned_text(json_put(ending, ",\"type_id\":"), entry->id), "}");
    entry->ending_size = (uint32_t)(end - ending);
    memcpy(entry->ending, ending, entry->ending_size);
    return entry->id;
}

static void write_fields(struct trace_definitions *definitions, const struct type *type)
{
    struct buffer *out = &definitions->text;
    buffer_add_string(out, "\"Struct\",\"fields\":[");
    for (uint32_t i = 0; i < type->field_count; i++) {
        buffer_add_string(out, i ? ",{\"name\":" : "{\"name\":");
        json_add_string(out, type->fields[i].name);
        json_add_number(out, ",\"type_id\":", type_id(definitions, type->fields[i].type));
        json_add_number(out, ",\"offset\":", type->fields[i].offset);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}

static void write_type(struct trace_definitions *definitions, const struct type *type)
{
    struct buffer *out = &definitions->text;
    json_add_number(out, EVENT_START "{\"Type\":{\"kind\":", type->kind);
    buffer_add_string(out, ",\"lang_type\":");
    json_add_string(out, type->name);
    buffer_add_string(out, ",\"specific_info\":{\"kind\":");
    if (type->kind == TYPE_STRUCT)
        write_fields(definitions, type);
    else if (type->kind == TYPE_POINTER && type->target)
        json_add_number(out,
                        "\"Pointer\",\"dereference_type_id\":", type_id(definitions, type->target));
    else
        buffer_add_string(out, "\"None\"");
    json_add_number(out, "},\"size\":", type->size);
    if (type->label) {
        buffer_add_string(out, ",\"label\":");
        json_add_string(out, type->label);
    }
    buffer_add_string(out, "}}");
}

void definitions_add_type(struct trace_definitions *definitions, const struct type *type)
{
    type_id(definitions, type);
    for (size_t i = 0; i < definitions->unwritten_types.count; i++)
        write_type(definitions, definitions->unwritten_types.items[i]);
    definitions->unwritten_types.count = 0;
}

void definitions_open(struct trace_definitions *definitions, const char *main_source)
{
    write_path(definitions, sources_add_main(&definitions->sources, main_source));
    write_function(definitions, "<toplevel>", (struct json_place){ 0, 1 });
    json_add_number(&definitions->text,
                    EVENT_START "{\"Call\":{\"function_id\":", TOPLEVEL_FUNCTION_ID);
    buffer_add_string(&definitions->text, ",\"args\":[]}}");
    write_type(definitions, &(struct type){ .kind = TYPE_NONE, .name = "None" });
    definitions->type_count++;
}

void definitions_free(struct trace_definitions *definitions)
{
    buffer_free(&definitions->text);
    sources_free(&definitions->sources);
    vector_free(&definitions->paths);
    vector_free(&definitions->functions);
    vector_free(&definitions->names);
    vector_free(&definitions->types);
    vector_free(&definitions->unwritten_types);
}

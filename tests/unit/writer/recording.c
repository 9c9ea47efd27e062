#include "tests/unit/writer/recording.h"

#include "writer/files/trace_folder.h"
#include "writer/files/trace_metadata.h"

static void note_warning(void *warnings, const char *message)
{
    buffer_format(warnings, "%s\n", message);
}

struct type *add_type(struct recording *recording, enum type_kind kind, const char *name,
                      uint64_t size)
{
    bool is_new;
    struct type *type = catalog_type(&recording->catalog, name, &is_new);
    type->kind = kind;
    type->name = arena_string(&recording->catalog.arena, name);
    type->size = size;
    return type;
}

void recording_start(struct recording *recording, struct codetracer_options options)
{
    *recording = (struct recording){ 0 };
    put_file("main.c", "int main;\n");
    AUTO_FREE char *path = realpath("main.c", NULL);
    recording->file = catalog_file(&recording->catalog, path);
    recording->main = catalog_function(&recording->catalog, "main", recording->file, 1);
    recording->work = catalog_function(&recording->catalog, "work", recording->file, 20);
    recording->int_type = add_type(recording, TYPE_INT, "int", 4);
    assert_ok(trace_folder_claim("trace"));
    assert_ok(trace_metadata_write("trace", &(struct trace_metadata){ 0 }));
    options.folder = "trace";
    options.warn = note_warning;
    options.warn_context = &recording->warnings;
    recording->sink = codetracer_create(&options);
}

void recording_emit(struct recording *recording, const struct event *events, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!sink_emit(recording->sink, &events[i]))
            ck_abort_msg("event %zu was refused", i);
}

struct error *recording_finish(struct recording *recording)
{
    struct error *error = sink_finish(recording->sink);
    limit_file_size(0);
    recording->totals = codetracer_totals(recording->sink);
    read_trace(recording);
    return error;
}

void recording_free(struct recording *recording)
{
    sink_destroy(recording->sink);
    catalog_free(&recording->catalog);
    buffer_free(&recording->warnings);
    buffer_free(&recording->outline);
    cJSON_Delete(recording->events);
    free(recording->text);
}

struct variable int_variable(struct recording *recording, const char *name, uint64_t address)
{
    struct value *value = ARENA_NEW(&recording->catalog.arena, struct value);
    *value = (struct value){ .kind = VALUE_INT, .type = recording->int_type, .integer = 7 };
    return (struct variable){ .name = catalog_name(&recording->catalog, name),
                              .value = value,
                              .address = address };
}

struct event call_event(uint32_t thread, const struct function *function,
                        const struct variable *arguments, size_t count)
{
    return (struct event){ EVENT_CALL, thread, .call = { function, arguments, count, false } };
}

struct event step_event(const struct recording *recording, uint32_t thread, uint32_t line,
                        const struct variable *variables, size_t count)
{
    return (struct event){ EVENT_STEP, thread,
                           .step = { recording->file, line, false, variables, count, NULL } };
}

struct event return_event(uint32_t thread)
{
    return (struct event){ .kind = EVENT_RETURN, .thread = thread };
}

struct event io_event(uint32_t thread, enum io_kind kind, const char *content)
{
    return (struct event){ EVENT_IO, thread,
                           .io = { kind, false, "", content, strlen(content), 0 } };
}

struct event end_event(uint32_t thread)
{
    return (struct event){ .kind = EVENT_THREAD_END, .thread = thread };
}

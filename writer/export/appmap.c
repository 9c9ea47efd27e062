// The events come first in the file: the class map and the metadata are known only at the end.
#include "writer/export/appmap.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "writer/export/class_map.h"
#include "writer/export/jumps.h"
#include "writer/json_text.h"

#include <inttypes.h>

enum {
    MOST_VALUE_LENGTH = 100,
    MOST_MESSAGE_SIZE = 200,
    RETURN_SIZE = 400, // kept free for each open call
    METADATA_SIZE = 4096,
    CRASH_OBJECT_ID = 1,
};

struct appmap_call {
    uint64_t id, step;
};

struct mapped_thread {
    uint32_t number;
    VECTOR(struct appmap_call) open;
    struct jumps jumps;
    uint64_t open_left_out; // calls inside those, which did not fit
    uint64_t jump_id;       // the exception of the frames that are being abandoned, or 0
    bool has_crashed;
};

struct appmap {
    struct sink sink;
    struct export_context context;
    struct appmap_options options;
    struct buffer *out;
    struct class_map classes;
    struct map threads;
    struct buffer crash_message;
    const char *language; // of the first call that is not of C, or NULL
    uint64_t last_id, open_calls, jumps, calls_left_out, values_cut;
    bool is_full;
};

static uint64_t begin_event(struct appmap *map, const struct mapped_thread *thread,
                            const char *kind)
{
    json_add_number(map->out, map->last_id ? ",\n{\"id\":" : "\n{\"id\":", map->last_id + 1);
    buffer_format(map->out, ",\"event\":\"%s\",\"thread_id\":%" PRIu32, kind, thread->number);
    return ++map->last_id;
}

static void add_text_field(struct buffer *out, const char *prefix, const char *text)
{
    buffer_add_string(out, prefix);
    json_add_string(out, text);
}

// An object is known by its address, whether it is passed itself or by a pointer. 0 for none.
static uint64_t object_id(const struct value *value, uint64_t address)
{
    bool points =
        value_has_address(value) || (value->kind == VALUE_STRING && value->is_text_pointer);
    uint64_t id = points ? value->address : value_has_parts(value) ? address : 0;
    return id >> 53 ? 0 : id; // JavaScript's integers end there
}

static void add_parameter(struct appmap *map, const char *name, const struct value *value,
                          uint64_t address)
{
    add_text_field(map->out, "{\"class\":", value->type ? value->type->name : "unknown");
    if (name)
        add_text_field(map->out, ",\"name\":", name);
    if (object_id(value, address))
        json_add_number(map->out, ",\"object_id\":", object_id(value, address));
    buffer_add_string(map->out, ",\"value\":");
    map->values_cut += export_add_value(map->out, value, MOST_VALUE_LENGTH);
    buffer_add_byte(map->out, '}');
}

static void add_arguments(struct appmap *map, const struct call_event *call, bool has_receiver)
{
    size_t first = has_receiver && call->argument_count;
    if (first) {
        buffer_add_string(map->out, ",\"receiver\":");
        add_parameter(map, call->arguments[0].name->text, call->arguments[0].value,
                      call->arguments[0].address);
    }
    buffer_add_string(map->out, ",\"parameters\":[");
    for (size_t i = first; i < call->argument_count; i++) {
        buffer_add_string(map->out, i > first ? "," : "");
        add_parameter(map, call->arguments[i].name->text, call->arguments[i].value,
                      call->arguments[i].address);
    }
    buffer_add_byte(map->out, ']');
}

static bool has_room(const struct appmap *map)
{
    uint64_t finished = export_file_size(map->context.file) + map->open_calls * RETURN_SIZE +
                        map->classes.most_size + METADATA_SIZE;
    return !map->options.max_size || !map->last_id || finished < map->options.max_size;
}

// By the ending of its source's name. NULL for C, and for a header, which may be of either.
static const char *language_of(const struct function *function)
{
    static const char *const endings[][2] = {
        { ".cpp", "c++" },   { ".cc", "c++" },  { ".cxx", "c++" }, { ".C", "c++" },
        { ".hpp", "c++" },   { ".rs", "rust" }, { ".adb", "ada" }, { ".f90", "fortran" },
        { ".f", "fortran" }, { ".go", "go" },   { ".zig", "zig" },
    };
    const char *ending = strrchr(function->file->path, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcmp(ending, endings[i][0]) == 0)
            return endings[i][1];
    return NULL;
}

static void take_call(struct appmap *map, struct mapped_thread *thread, const struct event *event)
{
    const struct call_event *call = &event->call;
    if (!map->language && map->context.facts->version > 1) // exports of format 1 must not change
        map->language = language_of(call->function);
    map->is_full = map->is_full || !has_room(map);
    if (map->is_full) {
        thread->open_left_out++;
        map->calls_left_out++;
        return;
    }
    const struct mapped_function *function = class_map_add(&map->classes, call);
    vector_push(&thread->open,
                (struct appmap_call){ begin_event(map, thread, "call"), event->number });
    map->open_calls++;
    add_text_field(map->out, ",\"defined_class\":", function->class_name);
    add_text_field(map->out, ",\"method_id\":", function->name);
    add_text_field(map->out, ",\"path\":", function->path);
    json_add_number(map->out, ",\"lineno\":", function->line);
    buffer_add_string(map->out, function->has_receiver ? ",\"static\":false" : ",\"static\":true");
    add_arguments(map, call, function->has_receiver);
    buffer_add_byte(map->out, '}');
}

static void begin_return(struct appmap *map, struct mapped_thread *thread)
{
    begin_event(map, thread, "return");
    json_add_number(map->out, ",\"parent_id\":", thread->open.items[--thread->open.count].id);
    map->open_calls--;
}

static void add_jump(struct appmap *map, struct mapped_thread *thread, const struct thrown *thrown)
{
    bool is_named = thrown && thrown->type;
    // The ids of the log's exceptions come before those of other jumps.
    if (!is_named && !thread->jump_id)
        thread->jump_id = CRASH_OBJECT_ID + map->options.throw_count + ++map->jumps;
    uint64_t id =
        is_named ? CRASH_OBJECT_ID + 1 + (uint64_t)(thrown - map->options.throws) : thread->jump_id;
    const char *class = map->language ? "unwinding" : "longjmp";
    const char *message = map->language ? "an exception or the like went past this call"
                                        : "a longjmp or the like went past this call";
    if (is_named) {
        class = thrown->type;
        message = thrown->text ? thrown->text : "";
    }
    add_text_field(map->out, ",\"exceptions\":[{\"class\":", class);
    add_text_field(map->out, ",\"message\":", message);
    json_add_number(map->out, ",\"object_id\":", id);
    buffer_add_string(map->out, "}]");
}

static void take_return(struct appmap *map, struct mapped_thread *thread, const struct event *event)
{
    const struct return_event *result = &event->result;
    if (thread->open_left_out) {
        thread->open_left_out--;
        return;
    }
    if (!thread->open.count)
        return;
    uint64_t called_at = vector_last(&thread->open)->step;
    begin_return(map, thread);
    if (!result->abandoned)
        jumps_note_return(&thread->jumps, called_at, event->number);
    if (result->abandoned) {
        add_jump(map, thread, jumps_find(&thread->jumps, called_at, event->number));
    } else if (result->value) {
        buffer_add_string(map->out, ",\"return_value\":");
        add_parameter(map, NULL, result->value, 0);
    }
    buffer_add_byte(map->out, '}');
}

static void take_error(struct appmap *map, struct mapped_thread *thread, const struct io_event *io)
{
    size_t size =
        io->size > MOST_MESSAGE_SIZE ? utf8_whole_prefix(io->content, MOST_MESSAGE_SIZE) : io->size;
    thread->has_crashed = true;
    map->crash_message.size = 0;
    buffer_add(&map->crash_message, io->content, size);
}

static struct mapped_thread *thread_numbered(struct appmap *map, uint32_t number)
{
    struct mapped_thread *thread = map_get(&map->threads, number);
    if (!thread) {
        thread = NEW(struct mapped_thread);
        thread->number = number;
        thread->jumps.thread = number;
        if (map->options.throw_count) {
            thread->jumps.next = map->options.throws;
            thread->jumps.end = map->options.throws + map->options.throw_count;
        }
        map_put(&map->threads, number, thread);
    }
    return thread;
}

static void free_thread(struct mapped_thread *thread)
{
    jumps_free(&thread->jumps);
    vector_free(&thread->open);
    free(thread);
}

static bool emit(struct sink *self, const struct event *event)
{
    struct appmap *map = (struct appmap *)self;
    struct mapped_thread *thread = thread_numbered(map, event->thread);
    if (event->kind == EVENT_CALL || event->kind == EVENT_STEP) {
        thread->jump_id = 0;
        thread->has_crashed = false; // it runs on
    }
    if (event->kind == EVENT_CALL) {
        take_call(map, thread, event);
    } else if (event->kind == EVENT_RETURN) {
        take_return(map, thread, event);
    } else if (event->kind == EVENT_IO && event->io.kind == IO_ERROR &&
               !io_is_memory_error(&event->io)) {
        take_error(map, thread, &event->io);
    } else if (event->kind == EVENT_THREAD_END && !thread->open.count && !thread->has_crashed) {
        map_remove(&map->threads, thread->number);
        free_thread(thread);
    }
    return export_file_pass_on(map->context.file);
}

static bool was_killed(const struct run_facts *facts)
{
    return facts->ending && strcmp(facts->ending, "signal") == 0;
}

// Leaves the object open.
static void add_crash(struct appmap *map)
{
    const struct run_facts *facts = map->context.facts;
    const char *known = was_killed(facts) ? sigabbrev_np(facts->code) : NULL;
    if (known)
        buffer_format(map->out, "{\"class\":\"SIG%s\"", known);
    else if (was_killed(facts))
        buffer_format(map->out, "{\"class\":\"SIG%d\"", facts->code);
    else
        buffer_add_string(map->out, "{\"class\":\"Error\"");
    buffer_add_string(map->out, ",\"message\":\"");
    if (map->crash_message.size)
        json_add_escaped(map->out, map->crash_message.bytes, map->crash_message.size);
    else
        buffer_add_string(map->out, "the program ended here");
    buffer_add_byte(map->out, '"');
}

static void close_calls(struct appmap *map, struct mapped_thread *thread)
{
    while (thread->open.count) {
        begin_return(map, thread);
        if (thread->has_crashed) {
            buffer_add_string(map->out, ",\"exceptions\":[");
            add_crash(map);
            buffer_format(map->out, ",\"object_id\":%d}]", CRASH_OBJECT_ID);
        }
        buffer_add_byte(map->out, '}');
        export_file_pass_on(map->context.file);
    }
}

// The validator wants every field, even of a checkout without a remote or a branch.
static void add_git(struct buffer *out, const struct git_facts *git)
{
    add_text_field(out, ",\"git\":{\"repository\":", git->repository);
    add_text_field(out, ",\"branch\":", git->branch);
    add_text_field(out, ",\"commit\":", git->commit);
    buffer_add_string(out, ",\"status\":[]}");
}

static void add_metadata(struct appmap *map, bool has_crashed)
{
    const struct run_facts *facts = map->context.facts;
    struct buffer *out = map->out;
    const char *program = export_program_name(facts);
    add_text_field(out, "{\"name\":", map->options.name ? map->options.name : program);
    add_text_field(out, ",\"app\":", program);
    buffer_add_string(out, ",\"labels\":[");
    for (size_t i = 0; i < map->options.label_count; i++)
        add_text_field(out, i ? "," : "", map->options.labels[i]);
    buffer_add_string(out, "],\"client\":{\"name\":\"ctrace\",\"url\":\"\"},"
                           "\"recorder\":{\"name\":\"ctrace\",\"type\":\"process\"}");
    if (facts->version)
        buffer_format(out, ",\"language\":{\"name\":\"%s\",\"version\":\"unknown\"}",
                      map->language ? map->language : "c");
    if (facts->git.root)
        add_git(out, &facts->git);
    if (has_crashed || was_killed(facts)) {
        buffer_add_string(out, ",\"exception\":");
        add_crash(map);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, '}');
}

static void note_omissions(const struct appmap *map, uint64_t unfinished)
{
    const struct export_context *context = &map->context;
    export_note(context, "AppMap has no place for lines, locals, input or output");
    if (map->values_cut)
        export_note(context, "cut %" PRIu64 " value%s to AppMap's %d characters", map->values_cut,
                    export_plural(map->values_cut), MOST_VALUE_LENGTH);
    if (unfinished)
        export_note(context, "closed %" PRIu64 " call%s that had not returned", unfinished,
                    export_plural(unfinished));
    if (map->calls_left_out)
        export_note(context,
                    "left out the last %" PRIu64 " call%s, as editors prune large maps; choose "
                    "with --entry or --steps, or lift the limit with --max-size 0",
                    map->calls_left_out, export_plural(map->calls_left_out));
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    (void)self;
    return event->kind != EVENT_STEP;
}

static struct error *finish(struct sink *self)
{
    struct appmap *map = (struct appmap *)self;
    uint64_t unfinished = map->open_calls;
    bool has_crashed = false;
    map_each(entry, &map->threads) {
        struct mapped_thread *thread = entry->value;
        has_crashed |= thread->has_crashed;
        close_calls(map, thread);
    }
    buffer_add_string(map->out, "\n],\n\"classMap\":");
    class_map_json(&map->classes, map->out);
    buffer_add_string(map->out, ",\n\"metadata\":");
    add_metadata(map, has_crashed);
    buffer_add_string(map->out, "}\n");
    note_omissions(map, unfinished);
    return NULL;
}

static void destroy(struct sink *self)
{
    struct appmap *map = (struct appmap *)self;
    map_each(entry, &map->threads) {
        free_thread(entry->value);
    }
    map_free(&map->threads);
    class_map_free(&map->classes);
    buffer_free(&map->crash_message);
    free(map);
}

struct sink *appmap_create(const struct export_context *context,
                           const struct appmap_options *options)
{
    static const struct sink_ops OPS = {
        .emit = emit, .finish = finish, .needs_values = needs_values, .destroy = destroy
    };
    const struct run_facts *facts = context->facts;
    struct appmap *map = NEW(struct appmap);
    *map = (struct appmap){ .sink.ops = &OPS,
                            .context = *context,
                            .options = *options,
                            .out = &context->file->text,
                            .classes.base = facts->git.root ? facts->git.root : facts->workdir };
    buffer_add_string(map->out, "{\"version\":\"1.13.1\",\n\"events\":[");
    return &map->sink;
}

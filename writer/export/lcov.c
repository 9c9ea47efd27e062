#include "writer/export/lcov.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/utf8.h"
#include "log/code_lines.h"

#include <inttypes.h>

struct covered_line {
    uint32_t line;
    uint64_t steps, calls;
};

struct covered_function {
    const struct function *function;
    uint64_t calls;
    bool was_open; // when a trace began
};

struct covered_file {
    const struct source_file *file;
    struct map lines;
    VECTOR(struct covered_function *) functions;
};

struct lcov {
    struct sink sink;
    struct export_context context;
    struct catalog *catalog;
    struct arena arena;
    VECTOR(struct covered_file) files;           // by index
    VECTOR(struct covered_function *) functions; // likewise
    struct covered_function *just_called;        // by the latest event, or NULL
    uint32_t calling_thread;
    uint64_t left_out;
};

static struct covered_file *file_of(struct lcov *self, const struct source_file *file)
{
    struct covered_file *covered = vector_at(&self->files, file->index);
    covered->file = file;
    return covered;
}

static struct covered_line *line_of(struct lcov *self, const struct source_file *file,
                                    uint32_t line)
{
    struct map *lines = &file_of(self, file)->lines;
    struct covered_line *covered = map_get(lines, line);
    if (!covered) {
        map_put(lines, line, covered = ARENA_NEW(&self->arena, struct covered_line));
        covered->line = line;
    }
    return covered;
}

static struct covered_function *function_of(struct lcov *self, const struct function *function)
{
    struct covered_function **slot = vector_at(&self->functions, function->index);
    if (!*slot) {
        *slot = ARENA_NEW(&self->arena, struct covered_function);
        (*slot)->function = function;
        struct covered_file *file = file_of(self, function->file);
        vector_push(&file->functions, *slot);
    }
    return *slot;
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct lcov *self = (struct lcov *)sink;
    struct covered_function *called = self->just_called;
    self->just_called = NULL;
    if (event->kind == EVENT_CALL && !event->call.repeated) {
        self->just_called = function_of(self, event->call.function);
        self->just_called->calls++;
        self->calling_thread = event->thread;
    } else if (event->kind == EVENT_STEP && !event->step.repeated) {
        line_of(self, event->step.file, event->step.line)->steps++;
    } else if (event->kind == EVENT_STEP && called && event->thread == self->calling_thread) {
        // A forked child starts with the calls of its parent, which has counted them.
        called->calls--;
        called->was_open = true;
    }
    return true;
}

static char *text_of(struct cursor bytes)
{
    return alloc_format("%.*s", (int)cursor_left(&bytes), bytes.at ? (const char *)bytes.at : "");
}

bool lcov_add_code(struct sink *sink, const struct buffer *chunk)
{
    struct lcov *self = (struct lcov *)sink;
    struct cursor cursor = cursor_over(chunk->bytes, chunk->size);
    struct code_lines entry = { 0 };
    uint64_t left_out = take_number(&cursor);
    self->left_out = MAX(self->left_out, left_out);
    while (code_lines_take(&cursor, &entry)) {
        AUTO_FREE char *path = text_of(entry.path);
        AUTO_FREE char *name = text_of(entry.name);
        const struct source_file *file = catalog_file(self->catalog, path);
        if (*name)
            function_of(self, catalog_function(self->catalog, name, file, entry.line));
        vector_each(line, &entry.lines)
            line_of(self, file, *line);
    }
    vector_free(&entry.lines);
    return !cursor.has_failed;
}

static int compare_functions(const void *left, const void *right)
{
    const struct function *a = (*(struct covered_function *const *)left)->function;
    const struct function *b = (*(struct covered_function *const *)right)->function;
    int order = strcmp(a->name, b->name);
    return order ? order : COMPARE(a->line, b->line);
}

// lcov ends a name at a comma, and takes equal names in a file for one function.
static void add_name(struct buffer *out, const struct covered_file *file, size_t index)
{
    struct covered_function *const *at = &file->functions.items[index];
    const char *name = at[0]->function->name;
    size_t start = out->size;
    utf8_add_printable(out, name, strlen(name));
    for (size_t i = start; i < out->size; i++)
        if (out->bytes[i] == ',')
            out->bytes[i] = ';';
    if ((index && strcmp(at[-1]->function->name, name) == 0) ||
        (index + 1 < file->functions.count && strcmp(at[1]->function->name, name) == 0))
        buffer_format(out, ":%" PRIu32, at[0]->function->line);
    buffer_add_byte(out, '\n');
}

static void write_functions(struct lcov *self, struct covered_file *file)
{
    struct buffer *out = &self->context.file->text;
    size_t hit = 0;
    vector_sort(&file->functions, compare_functions);
    for (size_t i = 0; i < file->functions.count; i++) {
        buffer_format(out, "FN:%" PRIu32 ",", file->functions.items[i]->function->line);
        add_name(out, file, i);
    }
    for (size_t i = 0; i < file->functions.count; i++) {
        const struct covered_function *covered = file->functions.items[i];
        uint64_t calls = MAX(covered->calls, covered->was_open);
        line_of(self, file->file, covered->function->line)->calls += calls;
        hit += calls != 0;
        buffer_format(out, "FNDA:%" PRIu64 ",", calls);
        add_name(out, file, i);
    }
    buffer_format(out, "FNF:%zu\nFNH:%zu\n", file->functions.count, hit);
}

static int compare_lines(const void *a, const void *b)
{
    return COMPARE(((const struct covered_line *)a)->line, ((const struct covered_line *)b)->line);
}

static void write_lines(struct lcov *self, const struct covered_file *file)
{
    struct buffer *out = &self->context.file->text;
    VECTOR(struct covered_line) lines = { 0 };
    size_t hit = 0;
    map_each(entry, &file->lines)
        if (entry->key)
            vector_push(&lines, *(struct covered_line *)entry->value);
    vector_sort(&lines, compare_lines);
    vector_each(covered, &lines) {
        // A function on one line has a call and a step there each time that it runs.
        uint64_t count = MAX(covered->steps, covered->calls);
        hit += count != 0;
        buffer_format(out, "DA:%" PRIu32 ",%" PRIu64 "\n", covered->line, count);
    }
    buffer_format(out, "LF:%zu\nLH:%zu\n", lines.count, hit);
    vector_free(&lines);
}

void lcov_write(struct sink *sink)
{
    struct lcov *self = (struct lcov *)sink;
    struct buffer *out = &self->context.file->text;
    vector_each(file, &self->files) {
        if (!file->file)
            continue;
        buffer_add_string(out, "TN:ctrace\nSF:");
        utf8_add_printable(out, file->file->path, strlen(file->file->path));
        buffer_add_byte(out, '\n');
        write_functions(self, file);
        write_lines(self, file);
        buffer_add_string(out, "end_of_record\n");
        export_file_pass_on(self->context.file);
    }
    if (self->left_out)
        export_note(&self->context,
                    "left out %" PRIu64 " function%s in files of which nothing ran, as the program "
                    "is large; record with --all-lines to have them",
                    self->left_out, export_plural(self->left_out));
}

static struct error *finish(struct sink *sink)
{
    ((struct lcov *)sink)->just_called = NULL;
    return NULL;
}

static void destroy(struct sink *sink)
{
    struct lcov *self = (struct lcov *)sink;
    vector_each(file, &self->files) {
        map_free(&file->lines);
        vector_free(&file->functions);
    }
    vector_free(&self->files);
    vector_free(&self->functions);
    arena_free(&self->arena);
    free(self);
}

struct sink *lcov_create(const struct export_context *context, struct catalog *catalog)
{
    static const struct sink_ops ops = {
        .emit = emit, .finish = finish, .needs_values = sink_needs_no_values, .destroy = destroy
    };
    struct lcov *self = NEW(struct lcov);
    *self = (struct lcov){ .sink.ops = &ops, .context = *context, .catalog = catalog };
    return &self->sink;
}

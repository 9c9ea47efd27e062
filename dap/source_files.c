#include "dap/source_files.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"
#include "dap/fields.h"
#include "log/code_lines.h"

struct editor_source {
    const struct source_file *file; // NULL until it has been compared
    char *path;                     // of an equal file of the user's, or NULL
};

void source_files_free(struct source_files *self)
{
    vector_each(source, &self->files)
        free(source->path);
    vector_free(&self->files);
}

static bool equals_copy(struct source_files *self, const struct source_file *file, const char *path)
{
    AUTO_BUFFER struct buffer copy = { 0 }, own = { 0 };
    bool has_copy = reader_source_bytes(self->reader, file->path, &copy);
    struct error *error = file_read(path, &own);
    bool is_read = !error;
    error_free(error);
    // Without a copy, the file is all there is.
    return is_read &&
           (has_copy ? own.size == copy.size &&
                           memcmp(buffer_string(&own), buffer_string(&copy), own.size) == 0
                     : strcmp(path, file->path) == 0);
}

static struct editor_source *source_of(struct source_files *self, const struct source_file *file)
{
    struct editor_source *source = vector_at(&self->files, file->index);
    if (!source->file)
        *source = (struct editor_source){ file, equals_copy(self, file, file->path)
                                                    ? alloc_string(file->path)
                                                    : NULL };
    return source;
}

void source_files_add(struct source_files *self, cJSON *object, const struct source_file *file)
{
    const char *path = source_of(self, file)->path;
    cJSON *source = cJSON_AddObjectToObject(object, "source");
    field_add_text(source, "name", path_file_name(file->path));
    field_add_text(source, "path", path ? path : file->path);
    if (!path) {
        field_add_number(source, "sourceReference", file->index + 1);
        field_add_text(source, "origin", "the trace's copy");
    }
}

// A trace from elsewhere has other folders, so an equal file of the same name counts too.
struct error *source_files_find(struct source_files *self, const cJSON *source,
                                const struct source_file **ret)
{
    const char *path = field_text(source, "path", "");
    int64_t reference = field_number(source, "sourceReference", 0);
    const struct source_file *changed = NULL, *same = NULL;
    AUTO_FREE char *real = realpath(path, NULL);
    vector_each(site, &run_schema(reader_run(self->reader))->sites) {
        const struct source_file *file = *ret = (*site)->file;
        if (file && reference > 0 && reference == file->index + 1)
            return NULL;
        if (!file || reference > 0 || file == changed || file == same)
            continue;
        bool is_named = strcmp(file->path, path) == 0 || (real && strcmp(file->path, real) == 0);
        if (!is_named && (same || strcmp(path_file_name(file->path), path_file_name(path)) != 0))
            continue;
        if (equals_copy(self, file, path) || (is_named && !real))
            same = file;
        else if (is_named || !changed)
            changed = file;
    }
    if (!(*ret = same))
        return changed && strcmp(changed->path, real ? real : path) == 0
                   ? error_new("this file has changed since it was recorded; use the trace's copy, "
                               "or record again")
                   : error_new("no line of this file ran in the recording");
    struct editor_source *known = source_of(self, same);
    if (real) {
        free(known->path);
        known->path = alloc_string(path);
    }
    return NULL;
}

// The first line from this one on that has code, or 0 if the log does not tell.
static struct error *find_code(struct run *run, const struct source_file *file, uint32_t line,
                               uint32_t *ret)
{
    AUTO_BUFFER struct buffer bytes = { 0 };
    struct code_lines entry = { 0 };
    struct error *error = run_read_lines(run, &bytes);
    struct cursor cursor = cursor_over(bytes.bytes, error ? 0 : bytes.size);
    *ret = 0;
    for (take_number(&cursor); code_lines_take(&cursor, &entry);)
        if (cursor_left(&entry.path) == strlen(file->path) &&
            memcmp(entry.path.at, file->path, strlen(file->path)) == 0)
            vector_each(each, &entry.lines)
                *ret = *each >= line && (!*ret || *each < *ret) ? *each : *ret;
    vector_free(&entry.lines);
    return error;
}

struct error *source_files_place_line(struct source_files *self, const struct source_file *file,
                                      uint32_t *line)
{
    struct run *run = reader_run(self->reader);
    uint32_t behind = UINT32_MAX, before = 0, code;
    vector_each(each, &run_schema(run)->sites) {
        const struct stored_site *site = *each;
        if (site->kind <= VISIT_CALL && site->file == file) {
            behind = site->line >= *line ? MIN(behind, site->line) : behind;
            before = site->line < *line ? MAX(before, site->line) : before;
        }
    }
    struct error *error = behind == *line ? NULL : find_code(run, file, *line, &code);
    if (error || behind == *line)
        return error;
    // A comment, a declaration or a brace stands for the code behind it.
    if (code && code < behind)
        return error_new(code == *line ? "this line never ran in the recording"
                                       : "the next line with code, %u, never ran in the recording",
                         code);
    *line = behind == UINT32_MAX ? before : behind;
    return *line ? NULL : error_new("no line of this file ran in the recording");
}

struct error *source_files_read(struct source_files *self, const cJSON *arguments, cJSON *body)
{
    int64_t reference = field_number(field(arguments, "source"), "sourceReference",
                                     field_number(arguments, "sourceReference", 0));
    const struct source_file *file = reference > 0 && (uint64_t)reference <= self->files.count
                                         ? self->files.items[reference - 1].file
                                         : NULL;
    AUTO_BUFFER struct buffer copy = { 0 }, text = { 0 };
    if (!file || !reader_source_bytes(self->reader, file->path, &copy))
        return error_new("the trace has no copy of %s", file ? file->path : "that source");
    for (size_t i = 0; i < copy.size; i++)
        if (copy.bytes[i] != '\r' || i + 1 == copy.size || copy.bytes[i + 1] != '\n')
            buffer_add_byte(&text, copy.bytes[i]);
    field_add_lines(body, "content", text.bytes, text.size);
    return NULL;
}

#include "reader/folder/copies.h"

#include "base/guard.h"

#include <sys/stat.h>

enum { MAX_COPY_SIZE = 256 << 20, MAX_MEMORY = 16 << 20 };

bool copies_read(const struct source_copies *copies, const char *path, struct buffer *out)
{
    AUTO_CLOSE int fd = folder_open_copy(copies->folder, path);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) < 0 || status.st_size > MAX_COPY_SIZE)
        return false;
    size_t size = (size_t)status.st_size;
    if (read(fd, buffer_reserve(out, size), size) != status.st_size)
        return false;
    out->size += size;
    return true;
}

void copies_free(struct source_copies *copies)
{
    vector_each(copy, &copies->by_index) {
        buffer_free(&copy->text);
        vector_free(&copy->line_starts);
    }
    vector_free(&copies->by_index);
    copies->memory = 0;
}

static const struct source_copy *load(struct source_copies *copies, const struct source_file *file)
{
    if (copies->memory > MAX_MEMORY)
        copies_free(copies);
    struct source_copy *copy = vector_at(&copies->by_index, file->index);
    copy->is_loaded = true;
    if (!copies_read(copies, file->path, &copy->text))
        return copy;
    const char *text = buffer_string(&copy->text);
    size_t size = copy->text.size;
    for (size_t start = strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0; start < size;) {
        vector_push(&copy->line_starts, (uint32_t)start);
        const char *end = memchr(text + start, '\n', size - start);
        start = end ? (size_t)(end + 1 - text) : size;
    }
    vector_push(&copy->line_starts, (uint32_t)size);
    copies->memory += size + copy->line_starts.count * sizeof(uint32_t);
    return copy;
}

struct source_line copies_line(void *context, const struct source_file *file, uint32_t line)
{
    struct source_copies *copies = context;
    const struct source_copy *copy = vector_at(&copies->by_index, file->index);
    if (!copy->is_loaded)
        copy = load(copies, file);
    if (!line || line >= copy->line_starts.count)
        return (struct source_line){ 0 };
    const uint32_t *starts = copy->line_starts.items;
    struct source_line found = { copy->text.bytes + starts[line - 1],
                                 starts[line] - starts[line - 1] };
    found.size -= found.size && found.text[found.size - 1] == '\n';
    found.size -= found.size && found.text[found.size - 1] == '\r';
    return found;
}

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
    vector_each(copy, &copies->by_index)
        source_lines_free(copy);
    vector_free(&copies->by_index);
    copies->memory = 0;
}

static const struct source_lines *load(struct source_copies *copies, const struct source_file *file)
{
    if (copies->memory > MAX_MEMORY)
        copies_free(copies);
    struct source_lines *copy = vector_at(&copies->by_index, file->index);
    copies_read(copies, file->path, &copy->text); // without a copy there are no lines
    source_lines_split(copy);
    copies->memory += copy->text.size + copy->starts.count * sizeof(*copy->starts.items);
    return copy;
}

struct source_line copies_line(void *context, const struct source_file *file, uint32_t line)
{
    struct source_copies *copies = context;
    const struct source_lines *copy = vector_at(&copies->by_index, file->index);
    return source_lines_at(copy->starts.count ? copy : load(copies, file), line);
}

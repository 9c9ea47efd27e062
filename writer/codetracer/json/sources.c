#include "writer/codetracer/json/sources.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "writer/files/disk.h"
#include "writer/files/source_copy.h"
#include "writer/json_text.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

static struct listed_source *add_named(struct sources *sources, const char *original,
                                       const char *name)
{
    AUTO_FREE char *spelling = source_spelling(name);
    void **slot = text_map_slot(&sources->by_spelling, spelling, strlen(spelling));
    if (!*slot) {
        struct listed_source *source = ARENA_NEW(&sources->arena, struct listed_source);
        source->id = (uint32_t)sources->by_id.count;
        source->original = arena_string(&sources->arena, original);
        source->spelling = arena_string(&sources->arena, spelling);
        vector_push(&sources->by_id, source);
        *slot = source;
    }
    return *slot;
}

const struct listed_source *sources_add(struct sources *sources, const char *path)
{
    return add_named(sources, path, path);
}

const struct listed_source *sources_add_main(struct sources *sources, const char *path)
{
    const char *name = path_file_name(path), *dot = strrchr(name, '.');
    if (dot && dot != name && dot[1])
        return sources_add(sources, path);
    AUTO_FREE char *with_extension = alloc_format("%s.ctrace.c", path);
    struct listed_source *source = add_named(sources, path, with_extension);
    source->is_stand_in = true;
    return source;
}

// Leaves the first `kept` entries on disk as they are.
static int write_list(struct sources *sources, const char *path, size_t kept, size_t count)
{
    size_t offset = kept ? sources->by_id.items[kept - 1]->list_end : 0;
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, kept ? "" : "[");
    for (size_t id = kept; id < count; id++) {
        buffer_add_string(&text, id ? ",\n" : "\n");
        json_add_string(&text, sources->by_id.items[id]->spelling);
        sources->by_id.items[id]->list_end = offset + text.size;
    }
    buffer_add_string(&text, "\n]\n");
    AUTO_CLOSE int fd = disk_open(path, 0);
    return fd < 0 ? errno : disk_write_end(fd, text.bytes, text.size, offset);
}

struct error *sources_list(struct sources *sources, size_t count)
{
    if (sources->options->folder && (count != sources->listed || sources->list_is_torn)) {
        AUTO_FREE char *path = alloc_format("%s/trace_paths.json", sources->options->folder);
        int errnum = write_list(sources, path, MIN(count, sources->listed), count);
        sources->list_is_torn = errnum != 0;
        if (errnum)
            return error_os(errnum, "cannot write %s", path);
    }
    sources->listed = count;
    return NULL;
}

static struct error *copy_source(const struct sources *sources, const struct listed_source *source)
{
    const struct codetracer_options *options = sources->options;
    struct source_copier copier = { options->folder, source->is_stand_in ? NULL : options->warn,
                                    options->warn_context, options->read_source,
                                    options->source_context };
    return source_copy(&copier, source->original, source->spelling);
}

struct error *sources_copy(struct sources *sources)
{
    struct error *error = NULL;
    for (; sources->copied < sources->listed; sources->copied++)
        if (sources->options->folder)
            error = error_first(error, copy_source(sources, sources->by_id.items[sources->copied]));
    return error;
}

void sources_free(struct sources *sources)
{
    vector_free(&sources->by_id);
    text_map_free(&sources->by_spelling);
    arena_free(&sources->arena);
}

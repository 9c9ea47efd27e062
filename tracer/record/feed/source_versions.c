#include "tracer/record/feed/source_versions.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"

struct version {
    const char *name, *text;
    size_t size;
    uint64_t trace; // the latest to use it
};

static const char *name_for(struct source_versions *versions, const struct binary *binary,
                            const char *path, uint64_t trace)
{
    AUTO_BUFFER struct buffer text = { 0 };
    struct error *error = file_read(path, &text);
    bool is_missing = error;
    error_free(error);
    if (is_missing)
        return path;
    const char *file = path_file_name(path);
    for (unsigned number = 1;; number++) {
        AUTO_FREE char *name =
            number == 1 ? alloc_string(path)
                        : alloc_format("%.*s~%u/%s", (int)(file - path), path, number, file);
        struct version **slot =
            (struct version **)text_map_slot(&versions->by_name, name, strlen(name));
        // A program that was rebuilt and runs in a new process has a trace of its own.
        bool is_free = !*slot || (binary->is_program && (*slot)->trace != trace);
        bool is_same = *slot && (*slot)->size == text.size &&
                       memcmp((*slot)->text, buffer_string(&text), text.size) == 0;
        if (is_free && !is_same) {
            struct version made = {
                arena_string(&versions->arena, name),
                arena_copy(&versions->arena, buffer_string(&text), text.size + 1), text.size, trace
            };
            *slot = arena_copy(&versions->arena, &made, sizeof(made));
        }
        if (is_free || is_same) {
            (*slot)->trace = trace;
            return (*slot)->name;
        }
    }
}

const char *source_versions_name(struct source_versions *versions, const struct binary *binary,
                                 const char *path, uint64_t trace)
{
    AUTO_FREE char *use = alloc_format("%p %s", (const void *)binary, path);
    void **name = text_map_slot(&versions->by_use, use, strlen(use));
    if (!*name)
        *name = (void *)name_for(versions, binary, path, trace);
    return *name;
}

bool source_versions_text(struct source_versions *versions, const char *name, struct buffer *out)
{
    const struct version *version = *text_map_slot(&versions->by_name, name, strlen(name));
    if (version && out)
        buffer_add(out, version->text, version->size);
    return version;
}

void source_versions_free(struct source_versions *versions)
{
    text_map_free(&versions->by_use);
    text_map_free(&versions->by_name);
    arena_free(&versions->arena);
}

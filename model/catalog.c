#include "model/catalog.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <string.h>

const struct source_file *catalog_file(struct catalog *catalog, const char *path)
{
    void **slot = text_map_slot(&catalog->files, path, strlen(path));
    if (!*slot) {
        struct source_file file = { catalog->file_count++, arena_string(&catalog->arena, path) };
        *slot = arena_copy(&catalog->arena, &file, sizeof(file));
    }
    return *slot;
}

const struct function *catalog_function(struct catalog *catalog, const char *name,
                                        const struct source_file *file, uint32_t line)
{
    AUTO_FREE char *key = alloc_format("%u:%u:%s", file->index, line, name);
    void **slot = text_map_slot(&catalog->functions, key, strlen(key));
    if (!*slot) {
        struct function function = { catalog->function_count++, line, file,
                                     arena_string(&catalog->arena, name) };
        *slot = arena_copy(&catalog->arena, &function, sizeof(function));
    }
    return *slot;
}

const struct name *catalog_name(struct catalog *catalog, const char *text)
{
    void **slot = text_map_slot(&catalog->names, text, strlen(text));
    if (!*slot) {
        struct name name = { catalog->name_count++, arena_string(&catalog->arena, text) };
        *slot = arena_copy(&catalog->arena, &name, sizeof(name));
    }
    return *slot;
}

struct type *catalog_type(struct catalog *catalog, const char *identity, bool *is_new)
{
    void **slot = text_map_slot(&catalog->types, identity, strlen(identity));
    *is_new = !*slot;
    if (*is_new) {
        struct type type = { .index = catalog->type_count++ };
        *slot = arena_copy(&catalog->arena, &type, sizeof(type));
    }
    return *slot;
}

const struct type *catalog_none_type(struct catalog *catalog)
{
    bool is_new;
    struct type *type = catalog_type(catalog, "", &is_new);
    type->kind = TYPE_NONE;
    type->name = "None";
    return type;
}

void catalog_free(struct catalog *catalog)
{
    text_map_free(&catalog->files);
    text_map_free(&catalog->functions);
    text_map_free(&catalog->names);
    text_map_free(&catalog->types);
    arena_free(&catalog->arena);
    *catalog = (struct catalog){ 0 };
}

#include "dwarf/units/source_map.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"

// Relative paths are compared as if they counted from here, deep enough for any leading "..".
static const char nowhere[] = "/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1/\1";

static char *spelt_path(const struct unit *unit, const char *folder, const char *name)
{
    if (*name == '/')
        return alloc_string(name);
    if (*folder == '/')
        return alloc_format("%s/%s", folder, name);
    return alloc_format("%s/%s/%s", *unit->folder ? unit->folder : ".", folder, name);
}

// How `path` is reached from `from`, or NULL if the rule does not apply. The caller frees it.
static char *rest_after(const char *path, const char *from)
{
    if ((*path == '/') != (*from == '/'))
        return NULL;
    // As spelt, "/build/../src/a.c" lies under "/build".
    size_t length = strlen(from);
    if (length && strncmp(path, from, length) == 0 && path[length] == '/')
        return alloc_format(".%s", path + length);
    AUTO_FREE char *plain = path_resolve(nowhere, path);
    AUTO_FREE char *prefix = path_resolve(nowhere, from);
    length = strcmp(prefix, "/") == 0 ? 0 : strlen(prefix);
    if (strncmp(plain, prefix, length) != 0 || (plain[length] && plain[length] != '/') ||
        plain[length + (plain[length] != '\0')] == '\1')
        return NULL;
    return alloc_format(".%s", plain + length);
}

char *mapped_path(const struct unit *unit, const char *folder, const char *name)
{
    const struct reader *reader = unit->reader;
    const char *current = reader->current_folder ? reader->current_folder : "/";
    AUTO_FREE char *spelt = spelt_path(unit, folder, name);
    char *path = path_resolve(current, spelt);
    size_t longest = 0;
    for (size_t i = 0; i < reader->search.source_map_count; i++) {
        const char *rule = reader->search.source_map[i];
        size_t length = strcspn(rule, "=");
        AUTO_FREE char *from = alloc_format("%.*s", (int)length, rule);
        AUTO_FREE char *rest = rule[length] && length >= longest ? rest_after(spelt, from) : NULL;
        if (!rest)
            continue;
        AUTO_FREE char *to = path_resolve(current, rule + length + 1);
        free(path);
        path = path_resolve(to, rest);
        longest = length;
    }
    return path;
}

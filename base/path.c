#include "base/path.h"

#include "base/buffer.h"

static void add_parts(struct buffer *out, const char *path)
{
    while (*path) {
        size_t length = strcspn(path, "/");
        if (length == 2 && path[0] == '.' && path[1] == '.') {
            while (out->size && out->bytes[--out->size] != '/')
                continue;
        } else if (length > 1 || (length == 1 && path[0] != '.')) {
            buffer_add_byte(out, '/');
            buffer_add(out, path, length);
        }
        path += length + (path[length] == '/');
    }
}

#include <fnmatch.h>

char *path_resolve(const char *folder, const char *path)
{
    struct buffer out = { 0 };
    if (path[0] != '/')
        add_parts(&out, folder);
    add_parts(&out, path);
    if (!out.size)
        buffer_add_byte(&out, '/');
    return buffer_string(&out);
}

const char *path_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_under(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/';
}

bool path_ends_with(const char *path, const char *tail)
{
    size_t size = strlen(path), wanted = strlen(tail);
    return size >= wanted && strcmp(path + size - wanted, tail) == 0 &&
           (size == wanted || path[size - wanted - 1] == '/');
}

static bool matches_text(const char *glob, const char *text)
{
    return strcmp(glob, text) == 0 || fnmatch(glob, text, 0) == 0;
}

bool path_matches(const char *glob, const char *path)
{
    // Without a slash it is tried on no tail: `test*` must not take all of /home/tester.
    if (!strchr(glob, '/'))
        return matches_text(glob, path_file_name(path)) || matches_text(glob, path);
    for (const char *tail = path;; tail++) {
        if (matches_text(glob, tail))
            return true;
        tail = strchr(tail, '/');
        if (!tail)
            return false;
    }
}

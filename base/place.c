#include "base/place.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/map.h"
#include "base/path.h"

#include <string.h>
#include <unistd.h>

// NULL if that would be no shorter.
static char *way_from_here(const char *path)
{
    static const char *const ways_up[] = { "", "../", "../../" };
    AUTO_FREE char *folder = getcwd(NULL, 0);
    for (size_t up = 0; folder && *folder == '/' && folder[1] && up < COUNT_OF(ways_up); up++) {
        size_t length = strlen(folder);
        if (strncmp(path, folder, length) == 0 && path[length] == '/')
            return strlen(ways_up[up]) > length
                       ? NULL
                       : alloc_format("%s%s", ways_up[up], path + length + 1);
        *strrchr(folder, '/') = '\0';
    }
    return NULL;
}

static char *shown_path(const char *path)
{
    char *way = way_from_here(path);
    if (way && strncmp(way, "../", strlen("../")) != 0)
        return way;
    if (access(path, F_OK) == 0)
        return way ? way : alloc_string(path);
    free(way);
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/'))
        if (access(slash + 1, F_OK) == 0)
            return alloc_string(slash + 1);
    return alloc_string(path_file_name(path));
}

const char *place_path(const char *path)
{
    // A listing asks for each row, and the answer takes system calls.
    static struct text_map known;
    void **slot = text_map_slot(&known, path, strlen(path));
    if (!*slot)
        *slot = shown_path(path);
    return *slot;
}

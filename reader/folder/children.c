#include "reader/folder/children.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <dirent.h>
#include <sys/stat.h>

bool children_is_folder(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int is_child_name(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

folder_list children_list(const char *folder)
{
    bool has_slash = *folder && folder[strlen(folder) - 1] == '/';
    AUTO_FREE char *children = alloc_format("%s%schildren", folder, has_slash ? "" : "/");
    AUTO_FREE struct dirent **entries = NULL;
    folder_list list = { 0 };
    int count =
        children_is_folder(children) ? scandir(children, &entries, is_child_name, versionsort) : 0;
    for (int i = 0; i < count; i++) {
        vector_push(&list, alloc_format("%s/%s", children, entries[i]->d_name));
        free(entries[i]);
    }
    return list;
}

void children_free(folder_list *list)
{
    vector_each(path, list)
        free(*path);
    vector_free(list);
}

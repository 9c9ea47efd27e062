#include "session/shared/output_folder.h"

#include "base/alloc.h"
#include "base/path.h"
#include "writer/files/trace_folder.h"

#include <string.h>

struct output_folder output_folder_plan(const char *path)
{
    return (struct output_folder){ .hold = folder_hold_plan(path) };
}

void output_folder_free(struct output_folder *folder)
{
    folder_hold_release(&folder->hold);
    free(folder->real_path);
}

bool output_folder_reserve_main(struct output_folder *folder)
{
    bool is_first = !folder->has_main_trace;
    folder->has_main_trace = true;
    return is_first;
}

struct error *output_folder_add_trace(struct output_folder *folder, bool is_main, pid_t pid,
                                      char **ret)
{
    if (!is_main)
        return trace_folder_add_child(folder->hold.path, pid, ret);
    struct error *error = folder_hold_claim_any(&folder->hold);
    if (error)
        return error;
    *ret = alloc_string(folder->hold.path);
    folder->real_path = realpath(folder->hold.path, NULL);
    return NULL;
}

bool output_folder_note_opening(struct output_folder *folder, const char *path)
{
    bool is_inside = folder->real_path && (strcmp(path, folder->real_path) == 0 ||
                                           path_is_under(path, folder->real_path));
    folder->is_read_by_program |= is_inside;
    return is_inside;
}

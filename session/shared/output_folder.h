// The folder of a recording. The first trace to begin gets the folder itself, and each later one a
// folder among its children.
#pragma once
#include "writer/files/folder_hold.h"

#include <sys/types.h>

struct output_folder {
    struct folder_hold hold; // its path is not the wanted one if another recording uses that
    char *real_path;         // NULL until the folder is claimed
    bool has_main_trace;
    bool is_read_by_program; // a traced process has opened something in it
};

// Changes nothing on disk yet.
struct output_folder output_folder_plan(const char *path);
void output_folder_free(struct output_folder *folder);

// Returns true to the first caller only, whose trace is then the main one.
bool output_folder_reserve_main(struct output_folder *folder);

// Makes the folder of a trace, the main one first. The caller frees *ret.
MUST_USE struct error *output_folder_add_trace(struct output_folder *folder, bool is_main,
                                               pid_t pid, char **ret);

// Notes that the program has opened this real path. Returns whether it is the folder or lies in it.
bool output_folder_note_opening(struct output_folder *folder, const char *path);

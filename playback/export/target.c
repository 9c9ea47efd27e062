#include "playback/export/target.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/files/trace_folder.h"

#include <fts.h>
#include <string.h>
#include <sys/stat.h>

#define REMEDY "name another file with -o"

static bool is_same_file(const char *path, const struct stat *file)
{
    struct stat other;
    return path && stat(path, &other) == 0 && other.st_dev == file->st_dev &&
           other.st_ino == file->st_ino;
}

// Looks for a trace's folder on the way up from the file.
static bool is_part_of_a_trace(const char *path)
{
    AUTO_FREE char *real = realpath(path, NULL);
    for (char *slash; real && (slash = strrchr(real, '/'));) {
        *slash = '\0';
        AUTO_FREE char *metadata = alloc_format("%s/trace_metadata.json", real);
        const char *name = slash + 1;
        bool is_part = trace_folder_has_part(name) && strcmp(name, TRACE_PAGE) != 0 &&
                       strcmp(name, "children") != 0;
        if (is_part && access(metadata, F_OK) == 0)
            return true;
    }
    return false;
}

// The path of the source that this is a copy of, or NULL.
static const char *original_of(const FTSENT *entry)
{
    const FTSENT *files = NULL;
    for (const FTSENT *above = entry->fts_parent; above->fts_level > 0; above = above->fts_parent)
        files = strcmp(above->fts_name, "files") == 0 ? above : files;
    return files ? entry->fts_path + files->fts_pathlen : NULL;
}

// Returns what the file is to the trace in `folder` or to one of its children, or NULL.
static const char *role_in(const char *folder, const struct stat *file)
{
    AUTO_FREE char *root = alloc_string(folder);
    FTS *tree =
        fts_open((char *[]){ root, NULL }, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL);
    const char *role = NULL;
    for (FTSENT *entry; tree && !role && (entry = fts_read(tree));) {
        bool is_part = trace_folder_has_part(entry->fts_name);
        if (entry->fts_level == 1 && !is_part)
            fts_set(tree, entry, FTS_SKIP);
        if (entry->fts_info != FTS_F && entry->fts_info != FTS_SL)
            continue;
        const char *original = original_of(entry);
        if (is_same_file(original, file))
            role = "a source file";
        else if ((original || (is_part && strcmp(entry->fts_name, TRACE_PAGE) != 0)) &&
                 is_same_file(entry->fts_path, file))
            role = "part";
    }
    if (tree)
        fts_close(tree);
    return role;
}

struct error *target_check(const char *path, bool is_named, enum export_kind kind,
                           struct trace_reader *reader)
{
    struct stat file;
    if (strcmp(path, "-") == 0 || lstat(path, &file) < 0)
        return NULL;
    if (!is_named && !own_export(path, kind))
        return error_new("%s exists, and ctrace did not write it: move it away, or " REMEDY, path);
    if (stat(path, &file) < 0 || !S_ISREG(file.st_mode))
        return NULL;
    const char *role = is_same_file(reader_facts(reader)->program, &file)
                           ? "the program"
                           : role_in(reader_folder(reader), &file);
    if (role)
        return error_new("%s is %s of the trace that is read: " REMEDY, path, role);
    return is_part_of_a_trace(path) ? error_new("%s is part of a trace: " REMEDY, path) : NULL;
}

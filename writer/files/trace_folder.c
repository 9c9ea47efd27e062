#include "writer/files/trace_folder.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/unfinished.h"
#include "log/format.h"
#include "model/codetracer_files.h"
#include "writer/files/disk.h"
#include "writer/files/own_files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define REMEDY "name another folder with -o"

// The metadata comes last: a folder that is half moved or half deleted still counts as a trace.
static const struct own_entry {
    const char *name;
    mode_t type;
} OWN_ENTRIES[] = {
    { CONTAINER_FILE, S_IFREG },     { BINARY_EVENTS_FILE, S_IFREG },
    { LOG_FILE, S_IFREG },           { "trace.json", S_IFREG },
    { TRACE_PAGE, S_IFREG },         { "trace.json.zst", S_IFREG },
    { "trace_paths.json", S_IFREG }, { "files", S_IFDIR },
    { "children", S_IFDIR },         { "trace_metadata.json", S_IFREG },
};

// Of a link itself, not of its target; 0 if there is nothing.
static mode_t type_of(const char *path)
{
    struct stat status;
    return lstat(path, &status) < 0 ? 0 : status.st_mode & S_IFMT;
}

// Also false if `folder` cannot be listed.
static bool all_entries(const char *folder, bool (*passes)(const char *path))
{
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    bool all = true;
    for (struct dirent *entry; all && (entry = readdir(listing));) {
        AUTO_FREE char *path = alloc_format("%s/%s", folder, entry->d_name);
        all = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 || passes(path);
    }
    closedir(listing);
    return all;
}

static bool is_leftover(const char *path)
{
    return unfinished_is_name(path_file_name(path)) && type_of(path) == S_IFREG;
}

static bool remove_if_leftover(const char *path)
{
    return !is_leftover(path) || unlink(path) == 0;
}

static mode_t own_type(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(OWN_ENTRIES); i++)
        if (strcmp(name, OWN_ENTRIES[i].name) == 0)
            return OWN_ENTRIES[i].type;
    return 0;
}

bool trace_folder_has_part(const char *name)
{
    return own_type(name);
}

static char *find_foreign_file(const char *folder, bool holds_children);

static char *foreign_file_at(const char *folder, const char *name, bool is_child)
{
    AUTO_FREE char *path = alloc_format("%s/%s", folder, name);
    if (type_of(path) != (is_child ? S_IFDIR : own_type(name)))
        return is_leftover(path) ? NULL : alloc_string(path);
    if (is_child || strcmp(name, "children") == 0)
        return find_foreign_file(path, !is_child);
    if (strcmp(name, "files") == 0)
        return own_find_foreign_source(folder);
    return strcmp(name, TRACE_PAGE) != 0 || own_export(path, EXPORT_HTML) ? NULL
                                                                          : alloc_string(path);
}

// The first thing in the folder that ctrace has not written, or NULL. The caller frees it.
static char *find_foreign_file(const char *folder, bool holds_children)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return alloc_string(folder);
    char *foreign = NULL;
    for (const struct dirent *entry; !foreign && (entry = readdir(listing));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            foreign = foreign_file_at(folder, entry->d_name, holds_children);
    closedir(listing);
    return foreign;
}

static bool is_absent(const char *path)
{
    return !type_of(path);
}

static bool is_empty(const char *folder)
{
    return all_entries(folder, is_leftover);
}

static bool has_metadata(const char *folder)
{
    AUTO_FREE char *metadata = alloc_format("%s/trace_metadata.json", folder);
    return !is_absent(metadata);
}

// For a message: ", such as PATH" or nothing, if the folder is not just a trace. Else NULL.
static char *why_no_trace(const char *folder)
{
    if (!has_metadata(folder))
        return alloc_string("");
    AUTO_FREE char *foreign = find_foreign_file(folder, false);
    return foreign ? alloc_format(", such as %s", foreign) : NULL;
}

static char *parent_of(const char *path)
{
    AUTO_FREE char *copy = alloc_string(path);
    return alloc_string(dirname(copy));
}

// Whether rename() can move entries from one folder to the other.
static bool on_same_mount(const char *first, const char *second)
{
    struct statx a, b;
    if (statx(AT_FDCWD, first, 0, STATX_MNT_ID, &a) < 0 ||
        statx(AT_FDCWD, second, 0, STATX_MNT_ID, &b) < 0) { // older containers forbid it
        struct stat one, other;
        return stat(first, &one) == 0 && stat(second, &other) == 0 && one.st_dev == other.st_dev;
    }
    return a.stx_dev_major == b.stx_dev_major && a.stx_dev_minor == b.stx_dev_minor &&
           (!(a.stx_mask & STATX_MNT_ID) || a.stx_mnt_id == b.stx_mnt_id);
}

static char *without_trailing_slashes(const char *path)
{
    char *name = alloc_string(path);
    for (size_t length = strlen(name); length > 1 && name[length - 1] == '/'; length--)
        name[length - 1] = '\0';
    return name;
}

// `folder`.SUFFIX, or the same beside the real folder where that name would be no use: for `.`, and
// for a link to another file system. The caller frees it.
static char *name_beside(const char *folder, const char *suffix)
{
    const char *last = path_file_name(folder);
    AUTO_FREE char *parent = parent_of(folder);
    if (strcmp(last, ".") != 0 && strcmp(last, "..") != 0 && on_same_mount(parent, folder))
        return alloc_format("%s.%s", folder, suffix);
    AUTO_FREE char *real = realpath(folder, NULL);
    return alloc_format("%s.%s", real ? real : folder, suffix);
}

static struct error *check_writable(const char *folder)
{
    if (access(folder, W_OK | X_OK) < 0)
        return error_new("cannot write in %s (%s): " REMEDY, folder, strerror(errno));
    return NULL;
}

static struct error *check_can_make(const char *folder)
{
    AUTO_FREE char *ancestor = alloc_string(folder);
    struct stat status;
    while (stat(ancestor, &status) < 0) {
        int errnum = errno;
        if (errnum != ENOENT || strcmp(ancestor, ".") == 0)
            return error_new("cannot make %s (%s): " REMEDY, folder, strerror(errnum));
        if (!is_absent(ancestor))
            return error_new("%s is a link to nothing: remove it, or " REMEDY, ancestor);
        char *parent = parent_of(ancestor);
        free(ancestor);
        ancestor = parent;
    }
    return check_writable(ancestor);
}

static struct error *check_can_move_to_old(const char *folder)
{
    AUTO_FREE char *old = name_beside(folder, "old");
    AUTO_FREE char *why = type_of(old) != S_IFDIR ? alloc_string("")
                          : is_empty(old)         ? NULL
                                                  : why_no_trace(old);
    if (!is_absent(old) && why)
        return error_new("the trace in %s cannot move to %s, which is something other than a "
                         "trace%s: move that away, or " REMEDY,
                         folder, old, why);
    AUTO_FREE char *destination = is_absent(old) ? parent_of(old) : alloc_string(old);
    if (!on_same_mount(destination, folder))
        return error_new("the trace in %s cannot move to %s, which is on another mount: "
                         "remove the trace, or " REMEDY,
                         folder, old);
    return check_writable(destination);
}

struct error *trace_folder_check(const char *path)
{
    if (!*path)
        return error_new("the trace's folder has an empty name: " REMEDY);
    AUTO_FREE char *folder = without_trailing_slashes(path);
    struct stat status;
    if (stat(folder, &status) < 0)
        return check_can_make(folder);
    if (!S_ISDIR(status.st_mode))
        return error_new("%s is not a folder: move it away, or " REMEDY, folder);
    struct error *error = check_writable(folder);
    if (error || is_empty(folder))
        return error;
    AUTO_FREE char *why = why_no_trace(folder);
    if (why)
        return error_new("%s holds something other than a trace%s: %s, or " REMEDY, folder, why,
                         *why ? "move that away" : "empty it");
    return check_can_move_to_old(folder);
}

// The sticky bit marks a folder that everyone shares, as /tmp. That one, and one that is not ours
// to change, keep their modes; the files in them are private all the same.
static struct error *make_private(const char *folder)
{
    struct stat status;
    if (mkdir(folder, PRIVATE_FOLDER) < 0 && errno != EEXIST)
        return error_os(errno, "cannot make %s", folder);
    if (stat(folder, &status) == 0 && !(status.st_mode & S_ISVTX))
        chmod(folder, PRIVATE_FOLDER);
    return NULL;
}

static struct error *delete_trace(const char *folder, bool with_children)
{
    for (size_t i = 0; i < COUNT_OF(OWN_ENTRIES); i++) {
        if (!with_children && strcmp(OWN_ENTRIES[i].name, "children") == 0)
            continue;
        AUTO_FREE char *path = alloc_format("%s/%s", folder, OWN_ENTRIES[i].name);
        if (!is_absent(path) && !file_remove_tree(path))
            return error_os(errno, "cannot delete %s", path);
    }
    return NULL;
}

// Moves the entries and not the folder, which may be a link's target or a working directory.
static struct error *move_trace(const char *folder, const char *destination, bool with_children)
{
    for (size_t i = 0; i < COUNT_OF(OWN_ENTRIES); i++) {
        if (!with_children && strcmp(OWN_ENTRIES[i].name, "children") == 0)
            continue;
        AUTO_FREE char *from = alloc_format("%s/%s", folder, OWN_ENTRIES[i].name);
        AUTO_FREE char *to = alloc_format("%s/%s", destination, OWN_ENTRIES[i].name);
        if (rename(from, to) < 0 && errno != ENOENT)
            return error_os(errno, "cannot move %s to %s", from, to);
    }
    return NULL;
}

static struct error *move_to_old(const char *folder)
{
    AUTO_FREE char *old = name_beside(folder, "old");
    struct error *error = make_private(old);
    if (!error)
        error = delete_trace(old, true);
    return error ? error : move_trace(folder, old, true);
}

struct error *trace_folder_claim(const char *path)
{
    AUTO_FREE char *folder = without_trailing_slashes(path);
    // The parents come first: until they exist, `new/../mine` does not show what it names.
    int errnum = disk_make_parents(folder);
    struct error *error = trace_folder_check(folder);
    if (!error && errnum)
        error = error_os(errnum, "cannot make %s", folder);
    if (!error)
        all_entries(folder, remove_if_leftover);
    if (!error && has_metadata(folder))
        error = move_to_old(folder);
    return error ? error : make_private(folder);
}

char *trace_folder_beside(const char *path, const char *suffix)
{
    AUTO_FREE char *folder = without_trailing_slashes(path);
    return name_beside(folder, suffix);
}

struct error *trace_folder_add_child(const char *path, int pid, char **ret)
{
    AUTO_FREE char *children = alloc_format("%s/children", path);
    if (mkdir(children, PRIVATE_FOLDER) < 0 && errno != EEXIST)
        return error_os(errno, "cannot make %s", children);
    for (unsigned attempt = 1;; attempt++) {
        AUTO_FREE char *child = attempt == 1 ? alloc_format("%s/%d", children, pid)
                                             : alloc_format("%s/%d.%u", children, pid, attempt);
        if (mkdir(child, PRIVATE_FOLDER) == 0) {
            *ret = alloc_string(child);
            return NULL;
        }
        if (errno != EEXIST)
            return error_os(errno, "cannot make %s", child);
    }
}

struct error *trace_folder_demote(const char *path, int pid, char **ret)
{
    *ret = NULL;
    struct error *error = trace_folder_add_child(path, pid, ret);
    return error ? error : move_trace(path, *ret, false);
}

struct error *trace_folder_promote(const char *path, const char *child)
{
    struct error *error = move_trace(child, path, false);
    if (!error)
        rmdir(child);
    return error;
}

struct error *trace_folder_delete(const char *path, bool is_child)
{
    struct error *error = delete_trace(path, false);
    if (is_child)
        rmdir(path);
    return error;
}

void trace_folder_delete_json(const char *path)
{
    AUTO_FREE char *events = alloc_format("%s/trace.json", path);
    AUTO_FREE char *paths = alloc_format("%s/trace_paths.json", path);
    AUTO_FREE char *container = alloc_format("%s/" CONTAINER_FILE, path);
    // Truncating frees the space even if somebody has the file open.
    guard_close(&(int){ disk_open(events, O_TRUNC) });
    unlink(events);
    unlink(paths);
    unlink(container);
}

void trace_folder_tidy(const char *path)
{
    AUTO_FREE char *children = alloc_format("%s/children", path);
    rmdir(children);
    rmdir(path);
}

#include "reader/folder/folder.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"
#include "reader/folder/facts.h"

#include <cjson/cJSON.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>

enum { MAX_SMALL_FILE_SIZE = 16 << 20 };

const char *folder_entry(struct stored_folder *folder, const char *name)
{
    bool has_slash = folder->path[strlen(folder->path) - 1] == '/';
    AUTO_FREE char *path = alloc_format("%s%s%s", folder->path, has_slash ? "" : "/", name);
    return arena_string(&folder->arena, path);
}

bool folder_has(struct stored_folder *folder, const char *name)
{
    struct stat status;
    return lstat(folder_entry(folder, name), &status) == 0;
}

static struct error *find_events(struct stored_folder *folder)
{
    static const char *const NAMES[] = { EVENTS_FILE, PACKED_EVENTS_FILE, BINARY_EVENTS_FILE };
    for (size_t i = 0; i < COUNT_OF(NAMES) && !folder->events_path; i++)
        if (folder_has(folder, NAMES[i]))
            folder->events_path = folder_entry(folder, NAMES[i]);
        else if (errno != ENOENT)
            return error_os(errno, "cannot read %s", folder->path);
    if (folder_has(folder, LOG_FILE))
        folder->log_path = folder_entry(folder, LOG_FILE);
    if (folder->events_path || folder->log_path)
        return NULL;
    return error_new(
        "%s is not a trace: it has neither " LOG_FILE " nor " EVENTS_FILE "%s", folder->path,
        folder_has(folder, CONTAINER_FILE) ? ", and ctrace does not read steps from " CONTAINER_FILE
                                           : "");
}

static struct error *read_facts(struct stored_folder *folder)
{
    struct run_facts *facts = &folder->facts;
    AUTO_BUFFER struct buffer text = { 0 };
    cJSON *root;
    struct error *error = folder_read_json(folder, METADATA_FILE, &text, &root);
    if (error && access(folder_entry(folder, METADATA_FILE), F_OK) == 0) {
        AUTO_FREE char *warning = alloc_format(
            "%s, so the program and its ending are unknown; `ctrace check --repair` replaces it",
            error->message);
        folder->facts_warning = arena_string(&folder->arena, warning);
    }
    error_free(error);
    *facts = facts_from_metadata(root, &folder->arena);
    cJSON_Delete(root);
    if (facts->version > LOG_VERSION)
        return error_new("%s has format version %u, and this ctrace reads up to version %d; use a "
                         "newer ctrace",
                         folder->path, facts->version, LOG_VERSION);
    return NULL;
}

struct error *folder_open(struct stored_folder *folder, const char *path)
{
    *folder = (struct stored_folder){ 0 };
    struct stat status;
    if (stat(path, &status) < 0)
        return error_os(errno, "cannot read the trace %s", path);
    char *copy = arena_string(&folder->arena, path);
    folder->path = copy;
    // The container stands for its folder, whose other files have the same steps.
    bool is_container = strcmp(path_file_name(path), CONTAINER_FILE) == 0;
    if (is_container && !S_ISDIR(status.st_mode))
        folder->path = dirname(copy);
    if (S_ISDIR(status.st_mode) || is_container) {
        struct error *error = find_events(folder);
        // A newer version may keep its events elsewhere, and is then the better explanation.
        return error_first(read_facts(folder), error);
    }
    const char *name = path_file_name(path), *extension = strrchr(name, '.');
    bool is_log = extension && strcmp(extension, strrchr(LOG_FILE, '.')) == 0;
    *(is_log ? &folder->log_path : &folder->events_path) = arena_string(&folder->arena, path);
    char *slash = strrchr(copy, '/');
    if (slash)
        slash[slash == copy] = '\0';
    else
        folder->path = ".";
    if (strcmp(name, EVENTS_FILE) == 0 && folder_has(folder, LOG_FILE))
        folder->log_path = folder_entry(folder, LOG_FILE);
    return read_facts(folder);
}

void folder_close(struct stored_folder *folder)
{
    arena_free(&folder->arena);
}

struct error *folder_read_json(struct stored_folder *folder, const char *name, struct buffer *text,
                               cJSON **json)
{
    const char *path = folder_entry(folder, name), *end = NULL;
    struct stat status;
    *json = NULL;
    if (stat(path, &status) == 0 && status.st_size > MAX_SMALL_FILE_SIZE)
        return error_new("%s: it is larger than %d MiB", path, MAX_SMALL_FILE_SIZE >> 20);
    struct error *error = file_read(path, text);
    if (error)
        return error;
    const char *start = buffer_string(text);
    *json = cJSON_ParseWithOpts(start, &end, true);
    if (*json && end == start + text->size)
        return NULL;
    cJSON_Delete(*json);
    *json = NULL;
    return error_new("%s: byte %td: invalid JSON", path, end ? end - start : 0);
}

static int open_beneath(const char *folder, const char *relative)
{
    AUTO_FREE char *path = alloc_format("files/%s", relative);
    int fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    char *rest = NULL;
    for (char *part = strtok_r(path, "/", &rest); part && fd >= 0;
         part = strtok_r(NULL, "/", &rest)) {
        AUTO_CLOSE int parent = fd;
        struct stat status;
        // The type is checked first, since merely opening a device can have effects.
        bool is_safe = strcmp(part, "..") != 0 &&
                       fstatat(parent, part, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
                       (*rest ? S_ISDIR(status.st_mode) : S_ISREG(status.st_mode));
        fd = is_safe ? openat(parent, part, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC) : -1;
    }
    return fd;
}

int folder_open_copy(const struct stored_folder *folder, const char *source)
{
    const char *workdir = folder->facts.workdir;
    int fd = open_beneath(folder->path, source);
    // A recorder that spells a path relative to its workdir may file the copy that way too.
    if (fd < 0 && *workdir == '/' && path_is_under(source, workdir))
        fd = open_beneath(folder->path, source + strlen(workdir));
    return fd;
}

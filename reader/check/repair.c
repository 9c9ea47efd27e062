#include "reader/check/repair.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/unfinished.h"

#include <cjson/cJSON.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <zstd.h>

#define CLOSING "\n]\n"

enum { FRAME_SIZE = 4 << 20 };

struct replacement {
    const char *path;
    char *temporary;
    int fd, errnum;
};

static struct replacement replacement_start(struct stored_folder *folder, const char *path)
{
    struct replacement file = { path,
                                alloc_string(folder_entry(folder, UNFINISHED_PREFIX "XXXXXX")), -1,
                                0 };
    struct stat original;
    unfinished_sweep_beside(file.temporary);
    file.fd = unfinished_file(file.temporary);
    if (file.fd < 0)
        file.errnum = errno;
    else if (stat(path, &original) == 0)
        fchmod(file.fd, original.st_mode & DEFFILEMODE);
    return file;
}

static void replacement_add(struct replacement *file, const void *bytes, size_t size)
{
    if (!file->errnum)
        file->errnum = file_write_all(file->fd, bytes, size);
}

// As one frame.
static void replacement_add_packed(struct replacement *file, const void *bytes, size_t size)
{
    AUTO_FREE char *packed = alloc_resize(NULL, ZSTD_compressBound(size));
    size_t packed_size = ZSTD_compress(packed, ZSTD_compressBound(size), bytes, size, 1);
    if (ZSTD_isError(packed_size))
        file->errnum = ENOMEM;
    else
        replacement_add(file, packed, packed_size);
}

// Leaves the original if there is an `error`, which it passes on.
static struct error *replacement_finish(struct replacement *file,
                                        const struct stored_folder *folder, struct error *error)
{
    AUTO_FREE char *temporary = file->temporary;
    AUTO_CLOSE int fd = file->fd;
    if (!error && !file->errnum)
        file->errnum = fsync(fd) < 0 ? errno : unfinished_finish(fd, temporary, file->path);
    if (!error && file->errnum)
        error = error_os(file->errnum, "cannot repair %s, which is left as it was", file->path);
    if (error && fd >= 0)
        unlink(temporary);
    unfinished_forget(temporary);
    AUTO_CLOSE int parent = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (parent >= 0)
        fsync(parent);
    return error;
}

static struct error *close_events(struct stored_folder *folder, uint64_t kept)
{
    struct replacement file = replacement_start(folder, folder->events_path);
    struct input input;
    struct error *error = input_open(&input, folder->events_path);
    void (*add)(struct replacement *, const void *, size_t) =
        input.unpacker ? replacement_add_packed : replacement_add;
    while (!error && !file.errnum && input_offset(&input) < kept) {
        size_t size = MIN(kept - input_offset(&input), FRAME_SIZE);
        error = input_fill(&input, size);
        if (!error && input_left(&input) < size)
            error = error_new("%s changed while it was repaired", file.path);
        if (!error)
            add(&file, input_ahead(&input), size);
        input.position += size;
    }
    add(&file, CLOSING, strlen(CLOSING));
    input_close(&input);
    return replacement_finish(&file, folder, error);
}

// Deletes the JSON.
static struct error *replace_json(struct stored_folder *folder, const char *name, cJSON *json)
{
    struct replacement file = replacement_start(folder, folder_entry(folder, name));
    AUTO_FREE char *text = cJSON_PrintUnformatted(json);
    cJSON_Delete(json);
    if (text)
        replacement_add(&file, text, strlen(text));
    else
        file.errnum = ENOMEM;
    replacement_add(&file, "\n", 1);
    return replacement_finish(&file, folder, NULL);
}

// The longest start of the torn text that some closing brackets make an object of.
static cJSON *salvage(const struct buffer *torn)
{
    static const char *const ENDINGS[] = { "", "}", "}}", "]}" };
    enum { MAX_TRIES = 100 };
    size_t size = torn->size ? strnlen(torn->bytes, torn->size) : 0;
    for (int tries = 0; size && tries < MAX_TRIES; tries++) {
        for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
            AUTO_FREE char *text = alloc_format("%.*s%s", (int)size, torn->bytes, ENDINGS[i]);
            cJSON *json = cJSON_Parse(text);
            if (cJSON_IsObject(json))
                return json;
            cJSON_Delete(json);
        }
        const char *comma = memrchr(torn->bytes, ',', size);
        size = comma ? (size_t)(comma - torn->bytes) : 0;
    }
    return cJSON_CreateObject();
}

// A repaired log looks whole, so the metadata has to record that it was cut off.
static struct error *repair_metadata(struct stored_folder *folder, bool is_cut_off)
{
    AUTO_BUFFER struct buffer torn = { 0 };
    cJSON *root;
    error_free(folder_read_json(folder, METADATA_FILE, &torn, &root));
    if (!root)
        root = salvage(&torn);
    if (!cJSON_GetObjectItemCaseSensitive(root, "workdir"))
        cJSON_AddStringToObject(root, "workdir", "/");
    if (!cJSON_GetObjectItemCaseSensitive(root, "program"))
        cJSON_AddStringToObject(root, "program", "unknown");
    if (!cJSON_GetObjectItemCaseSensitive(root, "args"))
        cJSON_AddArrayToObject(root, "args");
    cJSON *own = cJSON_GetObjectItemCaseSensitive(root, "ctrace");
    if (is_cut_off && cJSON_IsObject(own)) {
        cJSON_DeleteItemFromObjectCaseSensitive(own, "limit");
        cJSON_AddStringToObject(own, "limit", "cut-off");
    }
    return replace_json(folder, METADATA_FILE, root);
}

// The kernel refuses a read lease on a file that some process has open for writing.
static bool is_being_written(const char *path)
{
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    // A broken lease is announced with SIGIO, which kills, unless another signal is chosen.
    return fd >= 0 && fcntl(fd, F_SETSIG, SIGURG) == 0 && fcntl(fd, F_SETLEASE, F_RDLCK) < 0 &&
           errno == EAGAIN;
}

static bool can_repair_events(const struct inspection *inspection)
{
    return inspection->is_read_to_end && inspection->latest.steps &&
           (inspection->is_cut_off || inspection->paths_are_wrong);
}

// A log without a step can be repaired by removing it, provided that trace.json has steps.
static bool can_repair_log(const struct inspection *inspection)
{
    return inspection->log.fault && !inspection->log.is_damaged_inside &&
           (inspection->log.steps || (inspection->is_read_to_end && inspection->latest.steps));
}

bool inspection_can_repair(const struct inspection *inspection)
{
    bool has_steps =
        inspection->log.steps || (inspection->is_read_to_end && inspection->latest.steps);
    return can_repair_events(inspection) || can_repair_log(inspection) ||
           (has_steps && inspection->metadata_is_wrong);
}

static struct error *repair_events(struct inspection *inspection)
{
    struct stored_folder *folder = &inspection->folder;
    const struct boundary *kept = &inspection->latest;
    struct error *error = NULL;
    if (inspection->is_cut_off && !(error = close_events(folder, kept->offset)))
        inspection_report(inspection, CHECK_REPAIR, "%s now ends after %" PRIu64 " whole step%s",
                          folder->events_path, kept->steps, kept->steps == 1 ? "" : "s");
    if (!error)
        error = replace_json(folder, PATHS_FILE,
                             cJSON_CreateStringArray(inspection->paths.items, (int)kept->paths));
    if (!error && inspection->paths_are_wrong)
        inspection_report(inspection, CHECK_REPAIR, "%s is made anew from the Path events",
                          folder_entry(folder, PATHS_FILE));
    return error;
}

static struct error *repair_log(struct inspection *inspection)
{
    const struct log_verdict *log = &inspection->log;
    const char *path = inspection->folder.log_path;
    struct error *error = log_repair(path, log);
    if (!error && log->steps)
        inspection_report(inspection, CHECK_REPAIR, "%s now ends after %" PRIu64 " whole step%s",
                          path, log->steps, log->steps == 1 ? "" : "s");
    else if (!error)
        inspection_report(inspection, CHECK_REPAIR, "%s had no whole step, and is removed", path);
    return error;
}

struct error *repair_folder(struct inspection *inspection, const struct check_options *options)
{
    struct stored_folder *folder = &inspection->folder;
    const char *const written[] = { folder->events_path, folder->log_path };
    for (size_t i = 0; i < COUNT_OF(written); i++)
        if (written[i] && is_being_written(written[i]))
            return error_new("%s is still being written; repair it once the recording has ended",
                             written[i]);
    inspection->options = options;
    bool repairs_log = can_repair_log(inspection);
    bool is_cut_off = repairs_log ? inspection->log.loses_steps || !inspection->log.steps
                                  : !folder->log_path && inspection->is_cut_off;
    struct error *error = NULL;
    // The metadata comes first, as it alone will show that steps were lost.
    if (inspection->metadata_is_wrong || is_cut_off)
        error = repair_metadata(folder, is_cut_off);
    if (!error && inspection->metadata_is_wrong)
        inspection_report(inspection, CHECK_REPAIR, "%s keeps what could be read of it",
                          folder_entry(folder, METADATA_FILE));
    if (!error && repairs_log)
        error = repair_log(inspection);
    return !error && can_repair_events(inspection) ? repair_events(inspection) : error;
}

#include "writer/files/own_files.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/map.h"
#include "base/unfinished.h"

#include <cjson/cJSON.h>
#include <fcntl.h>
#include <fts.h>
#include <string.h>
#include <sys/stat.h>

// The time of last change that all copies have: a day in 2001.
enum { COPY_TIME = 1000000000 };

enum { HEAD_SIZE = 1024, TAIL_SIZE = 256 * 1024 };

static bool holds_at(int fd, off_t offset, size_t size, const char *text)
{
    AUTO_FREE char *bytes = alloc_resize(NULL, size);
    ssize_t got = pread(fd, bytes, size, offset);
    return got > 0 && memmem(bytes, (size_t)got, text, strlen(text));
}

bool own_export(const char *path, enum export_kind kind)
{
    static const struct {
        const char *in_head, *in_tail;
    } marks[] = {
        [EXPORT_APPMAP] = { "\n\"events\":[", "\"client\":{\"name\":\"ctrace\"" },
        [EXPORT_GRAPHERY] = { "[\n{\"line\":0,\"variables\":", ",\"accesses\":[],\"stdout\":" },
        [EXPORT_PERFETTO] = { "{\"clock\":\"one microsecond is one step\"}", "]}" },
        [EXPORT_HTML] = { "<title>ctrace</title>", "</html>" },
        [EXPORT_LCOV] = { "TN:ctrace\nSF:", "end_of_record\n" },
    };
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    return fd >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) &&
           holds_at(fd, 0, HEAD_SIZE, marks[kind].in_head) &&
           holds_at(fd, MAX(status.st_size - TAIL_SIZE, 0), TAIL_SIZE, marks[kind].in_tail);
}

void own_mark_source_copy(int fd)
{
    futimens(fd, (struct timespec[]){ { .tv_nsec = UTIME_OMIT }, { .tv_sec = COPY_TIME } });
}

// A trace of an earlier version has no marks, nor has one that was copied without its times.
static void read_listed(const char *folder, struct text_map *listed)
{
    AUTO_FREE char *path = alloc_format("%s/trace_paths.json", folder);
    AUTO_BUFFER struct buffer text = { 0 };
    error_free(file_read(path, &text));
    cJSON *list = cJSON_Parse(buffer_string(&text));
    for (const cJSON *item = list ? list->child : NULL; item; item = item->next)
        if (cJSON_IsString(item))
            *text_map_slot(listed, item->valuestring, strlen(item->valuestring)) = listed;
    cJSON_Delete(list);
}

static bool is_copy(const FTSENT *entry, const char *spelling, struct text_map *listed)
{
    return entry->fts_info == FTS_F &&
           (entry->fts_statp->st_mtime == COPY_TIME || unfinished_is_name(entry->fts_name) ||
            *text_map_slot(listed, spelling, strlen(spelling)));
}

char *own_find_foreign_source(const char *folder)
{
    AUTO_FREE char *files = alloc_format("%s/files", folder);
    FTS *tree = fts_open((char *[]){ files, NULL }, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    if (!tree)
        return alloc_string(files);
    struct text_map listed = { 0 };
    read_listed(folder, &listed);
    char *foreign = NULL;
    for (const FTSENT *entry; !foreign && (entry = fts_read(tree));)
        if (entry->fts_info != FTS_D && entry->fts_info != FTS_DP &&
            !is_copy(entry, entry->fts_path + strlen(files), &listed))
            foreign = alloc_string(entry->fts_path);
    fts_close(tree);
    text_map_free(&listed);
    return foreign;
}

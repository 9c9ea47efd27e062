#include "reader/check/log_check.h"

#include "base/file.h"
#include "base/guard.h"
#include "log/index.h"
#include "reader/folder/stored_log.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>

static struct error *read_all(struct run *run)
{
    const struct event *event;
    struct error *error = run_verify_chunks(run);
    while (!error && !(error = run_next(run, &event)) && event)
        continue;
    return error;
}

static struct error *health_fault(const struct log_file *file)
{
    if (file->health == LOG_IS_WHOLE)
        return NULL;
    return error_new("%s: byte %" PRIu64 ": %s", file->input.name, file->whole_size,
                     file->health == LOG_IS_CUT_OFF ? "the log is cut off"
                                                    : "the index is damaged");
}

// Of the log as if it ended at `size`, or of all of it for 0. Sets *damaged_at with a failure.
static struct error *inspect_part(const char *path, uint64_t size, struct log_verdict *verdict,
                                  uint64_t *damaged_at)
{
    struct catalog catalog = { 0 };
    struct stored_log log;
    struct error *error =
        stored_log_open(&log, path, &(struct run_options){ &catalog, .skips_memory = true }, size);
    *damaged_at = log.damaged_at;
    if (!error && (error = read_all(log.run)))
        *damaged_at = run_file(log.run)->damaged_at;
    if (!error) {
        const struct log_file *file = run_file(log.run);
        verdict->steps = file->step_count;
        verdict->good_size = file->whole_size;
        verdict->loses_steps = file->health == LOG_IS_CUT_OFF;
        verdict->fault = error_first(verdict->fault, health_fault(file));
    }
    stored_log_close(&log);
    catalog_free(&catalog);
    return error;
}

// Where the index of a log that was finished starts, or else 0.
static uint64_t index_offset(const char *path)
{
    struct log_trailer trailer;
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    bool is_finished = lseek(fd, -(off_t)sizeof(trailer), SEEK_END) > 0 &&
                       read(fd, &trailer, sizeof(trailer)) == sizeof(trailer) &&
                       memcmp(trailer.magic, LOG_INDEX_MAGIC, LOG_MAGIC_SIZE) == 0;
    return is_finished ? trailer.index_offset : 0;
}

struct error *log_inspect(const char *path, struct log_verdict *verdict)
{
    *verdict = (struct log_verdict){ 0 };
    uint64_t damaged_at;
    struct error *error = inspect_part(path, 0, verdict, &damaged_at);
    // First all of it without its index, which may be what lies; then less and less.
    for (uint64_t size = UINT64_MAX; error && damaged_at; size = damaged_at) {
        verdict->fault = error_first(verdict->fault, error);
        error = inspect_part(path, size, verdict, &damaged_at);
    }
    if (error && error->errnum != ENODATA)
        return error_first(error, verdict->fault);
    verdict->fault = error_first(verdict->fault, error);
    verdict->is_damaged_inside = (verdict->loses_steps || !verdict->steps) && verdict->fault &&
                                 index_offset(path) > verdict->good_size;
    return NULL;
}

static int add_index(int fd, uint64_t size)
{
    AUTO_BUFFER struct buffer entries = { 0 }, end = { 0 };
    struct chunk_header header;
    for (uint64_t at = sizeof(struct log_start); at < size;
         at += sizeof(header) + header.packed_size) {
        if (pread(fd, &header, sizeof(header), (off_t)at) != sizeof(header))
            return errno ? errno : EIO;
        index_add(&entries, &header, sizeof(header));
    }
    index_pack(&end, &entries, size);
    if (ftruncate(fd, (off_t)size) < 0 || lseek(fd, 0, SEEK_END) < 0)
        return errno;
    int errnum = file_write_all(fd, end.bytes, end.size);
    return errnum ? errnum : fsync(fd) < 0 ? errno : 0;
}

struct error *log_repair(const char *path, const struct log_verdict *verdict)
{
    if (!verdict->good_size)
        return unlink(path) < 0 ? error_os(errno, "cannot remove %s", path) : NULL;
    AUTO_CLOSE int fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    int errnum = fd < 0 ? errno : add_index(fd, verdict->good_size);
    return errnum ? error_os(errnum, "cannot repair %s", path) : NULL;
}

#include "reader/folder/stored_log.h"

#include "base/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

struct error *stored_log_open(struct stored_log *log, const char *path,
                              const struct run_options *options, uint64_t most_bytes)
{
    struct stat status;
    *log = (struct stored_log){ .fd = -1 };
    // The type is checked first, since merely opening a device can have effects.
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_new("%s is not a regular file", path);
    log->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (log->fd < 0 || fstat(log->fd, &status) < 0)
        return error_os(errno, "cannot read %s", path);
    struct log_input input = { path, log->fd, .size = (uint64_t)status.st_size,
                               .ignores_index = most_bytes };
    if (most_bytes && most_bytes < input.size)
        input.size = most_bytes;
    return run_open(&input, options, &log->run, &log->damaged_at);
}

void stored_log_close(struct stored_log *log)
{
    run_close(log->run);
    guard_close(&log->fd);
    *log = (struct stored_log){ .fd = -1 };
}

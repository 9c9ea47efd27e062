#include "writer/files/folder_hold.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/files/disk.h"
#include "writer/files/trace_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>

// All zeros if there is none.
static struct stat metadata_of(const char *folder)
{
    AUTO_FREE char *path = alloc_format("%s/trace_metadata.json", folder);
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){ 0 };
}

struct folder_hold folder_hold_plan(const char *path)
{
    return (struct folder_hold){ alloc_string(path), -1, metadata_of(path) };
}

// Returns false only if another command holds it. Any other trouble is for the claim to explain.
static bool lock(const char *folder, int kind, int *fd)
{
    *fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*fd < 0)
        return true;
    // Its last holder may have removed it meanwhile.
    struct stat status;
    if (flock(*fd, kind | LOCK_NB) == 0 ? fstat(*fd, &status) < 0 || status.st_nlink
                                        : errno != EWOULDBLOCK)
        return true;
    close(take_fd(fd));
    errno = EWOULDBLOCK;
    return false;
}

static bool is_held(const char *folder)
{
    AUTO_CLOSE int fd = -1;
    return !lock(folder, LOCK_SH, &fd);
}

static bool was_written(const struct folder_hold *hold)
{
    struct stat now = metadata_of(hold->path);
    return now.st_ino && (now.st_ino != hold->before.st_ino ||
                          now.st_mtim.tv_sec != hold->before.st_mtim.tv_sec ||
                          now.st_mtim.tv_nsec != hold->before.st_mtim.tv_nsec);
}

// A folder that another command is claiming may briefly not look like a trace.
struct error *folder_hold_check(const char *path)
{
    AUTO_HOLD struct folder_hold hold = folder_hold_plan(path);
    struct error *error = trace_folder_check(path);
    if (!error || !(is_held(path) || was_written(&hold)))
        return error;
    error_free(error);
    return NULL;
}

static struct error *in_use(const char *path)
{
    return error_new("another ctrace is writing in %s: wait until it has ended", path);
}

struct error *folder_hold_take(struct folder_hold *hold)
{
    return lock(hold->path, LOCK_EX, &hold->fd) ? NULL : in_use(hold->path);
}

// A claim also replaces what is in the old trace's folder.
static bool make_and_lock(struct folder_hold *hold)
{
    if (!disk_make_parents(hold->path))
        mkdir(hold->path, PRIVATE_FOLDER);
    AUTO_FREE char *old = trace_folder_beside(hold->path, "old");
    return !(metadata_of(hold->path).st_ino && is_held(old)) &&
           lock(hold->path, LOCK_EX, &hold->fd);
}

struct error *folder_hold_claim(struct folder_hold *hold)
{
    return make_and_lock(hold) ? trace_folder_claim(hold->path) : in_use(hold->path);
}

struct error *folder_hold_claim_any(struct folder_hold *hold)
{
    if (make_and_lock(hold) && !was_written(hold))
        return trace_folder_claim(hold->path);
    AUTO_FREE char *wanted = hold->path;
    for (unsigned number = 2;; number++) {
        guard_close(&hold->fd);
        hold->fd = -1;
        AUTO_FREE char *suffix = alloc_format("%u", number);
        hold->path = trace_folder_beside(wanted, suffix);
        if (mkdir(hold->path, PRIVATE_FOLDER) == 0 && lock(hold->path, LOCK_EX, &hold->fd))
            return NULL;
        if (errno != EEXIST && errno != EWOULDBLOCK)
            return error_os(errno, "another ctrace uses %s, and %s cannot be made", wanted,
                            hold->path);
        free(hold->path);
    }
}

void folder_hold_release(struct folder_hold *hold)
{
    guard_close(&hold->fd);
    free(hold->path);
    *hold = (struct folder_hold){ .fd = -1 };
}

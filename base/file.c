#include "base/file.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

enum { READ_SIZE = 16 * 1024 };

struct error *file_open_regular(const char *path, int *fd, uint64_t *size)
{
    // Without O_NONBLOCK, opening a FIFO would wait for a writer.
    AUTO_CLOSE int opened = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    *fd = -1;
    if (opened < 0 || fstat(opened, &status) < 0)
        return error_os(errno, "cannot read %s", path);
    if (!S_ISREG(status.st_mode))
        return error_new("cannot read %s: it is not a regular file", path);
    *fd = take_fd(&opened);
    if (size)
        *size = (uint64_t)status.st_size;
    return NULL;
}

struct error *file_read(const char *path, struct buffer *out)
{
    AUTO_CLOSE int fd = -1;
    struct error *error = file_open_regular(path, &fd, NULL);
    if (error)
        return error;
    for (;;) {
        ssize_t got = read(fd, buffer_reserve(out, READ_SIZE), READ_SIZE);
        if (got == 0)
            return NULL;
        if (got > 0)
            out->size += (size_t)got;
        else if (errno != EINTR)
            return error_os(errno, "cannot read %s", path);
    }
}

bool file_read_at(int fd, void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(fd, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            return false;
    }
    return true;
}

int file_write_all(int fd, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(fd, (const char *)bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

const char *file_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int file_open_temporary(void)
{
    AUTO_FREE char *path = alloc_format("%s/ctrace-XXXXXX", file_temporary_folder());
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0)
        unlink(path);
    return fd;
}

static int remove_visited(const char *path, const struct stat *status __attribute__((unused)),
                          int kind __attribute__((unused)),
                          struct FTW *position __attribute__((unused)))
{
    return remove(path);
}

bool file_remove_tree(const char *path)
{
    enum { MOST_OPEN_FOLDERS = 16 };
    return nftw(path, remove_visited, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) == 0;
}

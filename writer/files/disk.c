#include "writer/files/disk.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

int disk_open(const char *path, int more_flags)
{
    return open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW | more_flags, PRIVATE_FILE);
}

size_t disk_write(int fd, const void *bytes, size_t size, uint64_t offset)
{
    size_t done = 0;
    while (done < size) {
        ssize_t written =
            pwrite(fd, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            break;
    }
    return done;
}

int disk_write_end(int fd, const void *bytes, size_t size, uint64_t offset)
{
    if (disk_write(fd, bytes, size, offset) < size || ftruncate(fd, (off_t)(offset + size)) < 0)
        return errno;
    return 0;
}

int disk_make_parents(const char *path)
{
    AUTO_FREE char *parent = alloc_string(path);
    for (char *slash = strchr(parent + (*parent == '/'), '/'); slash;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(parent, F_OK) < 0 && mkdir(parent, PRIVATE_FOLDER) < 0 && errno != EEXIST)
            return errno;
        *slash = '/';
    }
    return 0;
}

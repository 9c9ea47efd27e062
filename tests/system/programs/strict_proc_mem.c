// Preloaded, it acts as a kernel with proc_mem.force_override=ptrace does towards ctrace: a write
// through /proc/PID/mem fails once that very thread has ended. With REFUSE_WHEN, every such write
// fails as soon as the file of that name exists.
#define _GNU_SOURCE
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool is_refused(int fd)
{
    char name[64], target[256] = "";
    snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
    if (readlink(name, target, sizeof(target) - 1) < 0 || strncmp(target, "/proc/", 6) != 0)
        return false;
    const char *signal_file = getenv("REFUSE_WHEN");
    snprintf(name, sizeof(name), "/proc/%ld/exe", strtol(target + 6, NULL, 10));
    return (readlink(name, target, sizeof(target)) < 0 && errno == ENOENT) ||
           (signal_file && access(signal_file, F_OK) == 0);
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset)
{
    if (!is_refused(fd))
        return syscall(SYS_pwrite64, fd, buf, n, offset);
    errno = EIO;
    return -1;
}

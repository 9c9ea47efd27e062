#include "tracer/process/procfs.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/guard.h"
#include "tracer/process/task.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>

enum { KILOBYTE = 1024 };

void proc_file(pid_t tid, const char *name, struct buffer *out)
{
    AUTO_FREE char *path = alloc_format("/proc/%d/%s", tid, name);
    error_free(file_read(path, out));
}

// The text behind "key:", or an empty one.
static const char *field(const char *text, const char *key)
{
    const char *found = strstr(text, key);
    if (!found)
        return "";
    found += strlen(key);
    return found + strspn(found, "\t");
}

static unsigned long second_number(const char *text)
{
    return strtoul(text + strcspn(text, "\t"), NULL, 10);
}

bool proc_status(pid_t tid, struct proc_status *status)
{
    AUTO_BUFFER struct buffer contents = { 0 };
    proc_file(tid, "status", &contents);
    const char *text = buffer_string(&contents), *name = field(text, "Name:");
    *status = (struct proc_status){
        .state = *field(text, "\nState:"),
        .process = (pid_t)strtol(field(text, "\nTgid:"), NULL, 10),
        .tracer = (pid_t)strtol(field(text, "\nTracerPid:"), NULL, 10),
        .real_user = (uid_t)strtoul(field(text, "\nUid:"), NULL, 10),
        .effective_user = (uid_t)second_number(field(text, "\nUid:")),
        .effective_group = (gid_t)second_number(field(text, "\nGid:")),
        .pending = strtoull(field(text, "\nSigPnd:"), NULL, 16) |
                   strtoull(field(text, "\nShdPnd:"), NULL, 16),
        .ignored = strtoull(field(text, "\nSigIgn:"), NULL, 16),
        .caught = strtoull(field(text, "\nSigCgt:"), NULL, 16),
        .size = strtoull(field(text, "\nVmSize:"), NULL, 10) * KILOBYTE,
        .data_size = strtoull(field(text, "\nVmData:"), NULL, 10) * KILOBYTE,
        .seccomp_mode = (int)strtol(field(text, "\nSeccomp:"), NULL, 10),
        .seccomp_filters = (int)strtol(field(text, "\nSeccomp_filters:"), NULL, 10),
    };
    snprintf(status->name, sizeof(status->name), "%.*s", (int)strcspn(name, "\n"), name);
    return status->process != 0;
}

// Older kernels give no count, only the mode.
int proc_filter_count(pid_t tid)
{
    struct proc_status status;
    proc_status(tid, &status);
    return status.seccomp_filters ? status.seccomp_filters : status.seccomp_mode;
}

const char *proc_link(pid_t tid, const char *name, struct buffer *out)
{
    char path[64];
    snprintf(path, sizeof(path), "/proc/%d/%s", tid, name);
    out->size = 0;
    ssize_t length = readlink(path, buffer_reserve(out, PATH_MAX), PATH_MAX);
    out->size = length > 0 ? (size_t)length : 0;
    return buffer_string(out);
}

const char *proc_descriptor(pid_t tid, int fd, struct buffer *out)
{
    char name[32];
    snprintf(name, sizeof(name), "fd/%d", fd);
    return proc_link(tid, fd == AT_FDCWD ? "cwd" : name, out);
}

bool proc_is_dead(pid_t tid)
{
    struct proc_status status;
    return !proc_status(tid, &status) || status.state == 'Z' || status.state == 'X';
}

bool proc_is_dying(pid_t tid)
{
    struct proc_status status;
    return !proc_status(tid, &status) || !status.size || status.pending & SIGNAL_BIT(SIGKILL);
}

int proc_copy_descriptor(pid_t pid, int fd)
{
    AUTO_CLOSE int process = (int)syscall(SYS_pidfd_open, pid, 0);
    return (int)syscall(SYS_pidfd_getfd, process, fd, 0);
}

bool proc_socket_timeout(pid_t pid, int fd, int option, uint64_t *time)
{
    AUTO_CLOSE int copy = proc_copy_descriptor(pid, fd);
    struct timeval timeout = { 0 };
    getsockopt(copy, SOL_SOCKET, option, &timeout, &(socklen_t){ sizeof(timeout) });
    *time = (uint64_t)timeout.tv_sec * SECOND + (uint64_t)timeout.tv_usec * MICROSECOND;
    return copy >= 0;
}

bool proc_is_socket(pid_t tid, int fd)
{
    AUTO_BUFFER struct buffer name = { 0 };
    return strncmp(proc_descriptor(tid, fd, &name), "socket:", strlen("socket:")) == 0;
}

void proc_threads(pid_t pid, id_list *threads)
{
    AUTO_FREE char *path = alloc_format("/proc/%d/task", pid);
    DIR *folder = opendir(path);
    threads->count = 0;
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (entry->d_name[0] != '.')
            vector_push(threads, (pid_t)strtol(entry->d_name, NULL, 10));
    closedir(folder);
}

uint64_t proc_stack_limit(pid_t pid)
{
    enum { USUAL = 8 << 20, MOST = 1 << 30 };
    struct rlimit limit;
    return prlimit(pid, RLIMIT_STACK, NULL, &limit) < 0 ? USUAL : MIN(limit.rlim_cur, MOST);
}

uint64_t proc_stat_field(pid_t tid, int number)
{
    enum { NAME_FIELD = 2 };
    AUTO_BUFFER struct buffer text = { 0 };
    proc_file(tid, "stat", &text);
    const char *at = strrchr(buffer_string(&text), ')');
    for (int field = NAME_FIELD; at && field < number; field++)
        at = strchr(at + 1, ' ');
    return at ? strtoull(at, NULL, 10) : 0;
}

uint64_t proc_stack_start(pid_t tid)
{
    enum { START_FIELD = 28 };
    return proc_stat_field(tid, START_FIELD);
}

uint64_t proc_auxiliary_value(pid_t tid, uint64_t type)
{
    AUTO_BUFFER struct buffer vector = { 0 };
    proc_file(tid, "auxv", &vector);
    uint64_t pair[2];
    for (size_t at = 0; at + sizeof(pair) <= vector.size; at += sizeof(pair)) {
        memcpy(pair, vector.bytes + at, sizeof(pair));
        if (pair[0] == type)
            return pair[1];
    }
    return 0;
}

// Unlike prlimit(), the file also serves for a process that has changed its user.
uint64_t proc_soft_limit(pid_t tid, int resource)
{
    AUTO_BUFFER struct buffer text = { 0 };
    proc_file(tid, "limits", &text);
    const char *name = resource == RLIMIT_AS     ? "Max address space"
                       : resource == RLIMIT_DATA ? "Max data size"
                                                 : "Max locked memory";
    const char *value = field(buffer_string(&text), name);
    char *end;
    uint64_t limit = strtoull(value, &end, 10);
    return end == value ? RLIM_INFINITY : limit;
}

#include "tracer/engine/syscalls/failures.h"

#include "base/alloc.h"
#include "tracer/cpu/syscall_names.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/plan/module.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

enum { HIGHEST_ERROR = 4095 };
#define NEWER_TCGETS 0x802c542aU // TCGETS2, whose header clashes with the C library's

// The index of the call's first path, or -1.
static int path_argument(const char *name)
{
    static const char *const lists[] = {
        " stat lstat access execve truncate chdir rename mkdir rmdir link unlink readlink chmod "
        "chown lchown utime utimes mknod statfs chroot getxattr lgetxattr setxattr umount2 ",
        " newfstatat statx faccessat faccessat2 execveat mkdirat mknodat unlinkat renameat "
        "renameat2 linkat readlinkat fchmodat fchownat utimensat symlink mount inotify_add_watch ",
    };
    AUTO_BUFFER struct buffer word = { 0 };
    buffer_format(&word, " %s ", name);
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (strstr(lists[i], buffer_string(&word)))
            return (int)i;
    return -1;
}

// These are how the C library learns that a lock has changed hands, or that a file is no terminal.
static bool is_an_answer(const struct syscall *call, int errnum)
{
    return (call->number == SYS_futex && errnum == EAGAIN) ||
           (call->number == SYS_ioctl && errnum == ENOTTY &&
            (call->arguments[1] == TCGETS || (uint32_t)call->arguments[1] == NEWER_TCGETS));
}

void failure_emit(struct thread *thread, long result)
{
    const struct space *space = thread->space;
    if (result >= 0 || result < -HIGHEST_ERROR || !space_is_patched(space) ||
        space->mode.watch != WATCH_ALL || thread->restart.is_active ||
        registers_syscall_restarts(task_registers(&thread->task)) ||
        is_an_answer(&thread->syscall, (int)-result))
        return;
    const struct module *caller = modules_at(space, thread->syscall.pc);
    if (caller && binary_is_loader(caller->plan->binary))
        return;
    AUTO_BUFFER struct buffer name = { 0 };
    AUTO_BUFFER struct buffer path = { 0 };
    syscall_add_name(thread->syscall.number, &name);
    int argument = path_argument(buffer_string(&name));
    if (argument >= 0)
        memory_read_string(&space->memory, thread->syscall.arguments[argument], PATH_MAX, &path);
    struct transfer failure = { TRANSFER_WRITE,       ENDPOINT_OTHER, buffer_string(&path),
                                buffer_string(&name), (int)-result,   .bytes = "" };
    observer_for_event(thread)->transfer(thread->process->client, thread->number, &failure);
}

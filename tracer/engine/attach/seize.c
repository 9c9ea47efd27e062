#include "tracer/engine/attach/seize.h"

#include "base/map.h"
#include "tracer/process/task.h"

#include <errno.h>
#include <linux/seccomp.h>
#include <unistd.h>

// A thread that has ended, or that one of those already seized has just made, needs no seizing.
static bool can_go_without(pid_t tid)
{
    struct proc_status status;
    return proc_is_dead(tid) || (proc_status(tid, &status) && status.tracer == getpid());
}

// Threads may come and go meanwhile, so this goes on until a pass finds no new one.
int seize_threads(pid_t pid, id_list *seized)
{
    id_list listed = { 0 };
    struct map tried = { 0 };
    int failure = 0;
    for (size_t before = SIZE_MAX; before != tried.count && !failure;) {
        before = tried.count;
        proc_threads(pid, &listed);
        vector_each(tid, &listed) {
            if (failure || map_get(&tried, (uint64_t)*tid))
                continue;
            map_put(&tried, (uint64_t)*tid, &tried);
            int errnum = task_seize(*tid, false);
            if (!errnum)
                vector_push(seized, *tid);
            else if (!can_go_without(*tid))
                failure = errnum;
        }
    }
    map_free(&tried);
    vector_free(&listed);
    return failure || seized->count ? failure : EPERM;
}

// ctrace has to make the process map memory and set a handler. A filter of its own might kill it.
struct error *seize_check_filter(pid_t pid, const struct proc_status *status)
{
    struct proc_status own;
    proc_status(getpid(), &own);
    // Older kernels give no count, so a container's filter hides one of the process's.
    if (status->seccomp_mode == SECCOMP_MODE_DISABLED ||
        (status->seccomp_mode == own.seccomp_mode && own.seccomp_filters &&
         status->seccomp_filters <= own.seccomp_filters))
        return NULL;
    return error_new("cannot trace process %d safely: its seccomp filter might kill it for a call "
                     "of ctrace's; pass --despite-seccomp if the filter allows mmap, mprotect, "
                     "munmap, rt_sigaction and rt_sigprocmask",
                     pid);
}

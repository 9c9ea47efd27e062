#include "tracer/engine/attach/attach.h"

#include "tracer/engine/relay.h"
#include "tracer/engine/space.h"
#include "tracer/engine/stack.h"
#include "tracer/engine/threads.h"
#include "tracer/process/facilities.h"
#include "tracer/process/procfs.h"
#include "tracer/process/refusal.h"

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
static int seize_threads(pid_t pid, id_list *seized)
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
static struct error *check_filter(pid_t pid, const struct proc_status *status)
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

struct error *tracer_attach(struct tracer *tracer, pid_t pid)
{
    struct error *error = facilities_check_with_child();
    if (error)
        return error;
    struct proc_status status;
    if (!proc_status(pid, &status))
        return ptrace_refusal(pid, ESRCH, false);
    pid = status.process; // it may have been the id of a thread
    error = tracer->options.despite_seccomp ? NULL : check_filter(pid, &status);
    if (error)
        return error;
    tracer->is_attached = true;
    tracer->first_pid = pid;
    tracer->relay = relay_create();
    id_list seized = { 0 };
    int failure = seize_threads(pid, &seized);
    if (failure) { // none has been stopped, and ctrace's end detaches them
        vector_free(&seized);
        return ptrace_refusal(pid, failure, false);
    }
    struct space *space = space_create(tracer, seized.items[0]);
    space->is_late = true;
    space->pause = PAUSE_ALL;
    struct process *process = process_create(space, pid, NULL);
    vector_each(tid, &seized) {
        struct thread *thread = thread_create(process, *tid);
        thread->sleep = sleep_mark_take(*tid);
        thread_interrupt(thread);
    }
    vector_free(&seized);
    return NULL;
}

void attach_read_stacks(struct space *space)
{
    struct tracer *tracer = space->tracer;
    if (!space->has_functions) {
        tracer_let_go(tracer);
        return;
    }
    vector_each(thread, &space->threads)
        if ((*thread)->state == THREAD_PARKED)
            stack_tell(*thread, STACK_AT_ATTACH);
    if (tracer->options.duration && tracer->let_go_at == NEVER)
        tracer->let_go_at = clock_now() + tracer->options.duration;
    tracer_wake_by(tracer, tracer->let_go_at);
}

#include "tracer/engine/access/descriptors.h"

#include "base/alloc.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/plan/core/warning.h"
#include "tracer/process/procfs.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

enum { MOST_OPEN = 256, SHARE_OF_LIMIT = 4 };

// After these, the process may no longer be dumpable.
static bool may_seal(const struct thread *thread)
{
    static const long calls[] = { SYS_setuid,    SYS_setgid,    SYS_setreuid, SYS_setregid,
                                  SYS_setresuid, SYS_setresgid, SYS_setfsuid, SYS_setfsgid,
                                  SYS_capset,    SYS_unshare,   SYS_setns };
    const struct syscall *call = &thread->syscall;
    bool is_listed = call->number == SYS_prctl && (int)call->arguments[0] == PR_SET_DUMPABLE;
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        is_listed |= calls[i] == call->number;
    return is_listed && thread->run.in_syscall;
}

void descriptors_at_syscall_entry(const struct thread *thread)
{
    if (may_seal(thread))
        memory_is_accessible(&thread->space->memory);
}

static bool is_being_sealed(const struct space *space)
{
    vector_each(thread, &space->threads)
        if (may_seal(*thread))
            return true;
    return false;
}

static bool is_in_exec(const struct thread *thread)
{
    return thread->run.state == THREAD_RUNNING && thread->run.in_syscall &&
           (thread->syscall.number == SYS_execve || thread->syscall.number == SYS_execveat);
}

bool descriptors_must_await(const struct thread *thread)
{
    return thread->space->memory.fd < 0 && is_in_exec(thread);
}

// A thread that stands still is sure to have this memory, and not that of a new program.
static pid_t best_thread(const struct space *space)
{
    pid_t best = 0;
    vector_each(each, &space->threads) {
        const struct thread *thread = *each;
        if (thread->run.state != THREAD_RUNNING && thread->run.state != THREAD_EXITING)
            return thread->task.tid;
        if (!best && thread->run.state == THREAD_RUNNING && !is_in_exec(thread))
            best = thread->task.tid;
    }
    return best;
}

static bool is_sealed(const struct space *space)
{
    vector_each(thread, &space->threads) {
        if ((*thread)->run.state == THREAD_EXITING)
            continue;
        struct memory trial;
        error_free(memory_open((*thread)->task.tid, &trial));
        bool is_refused = trial.fd < 0;
        memory_close(&trial);
        return is_refused;
    }
    return false;
}

static void unlist(struct tracer *tracer, struct space **listed)
{
    struct space **end = tracer->descriptors.open.items + --tracer->descriptors.open.count;
    memmove(listed, listed + 1, (size_t)(end - listed) * sizeof(*listed));
}

static size_t most_open(void)
{
    struct rlimit limit = { .rlim_cur = RLIM_INFINITY };
    getrlimit(RLIMIT_NOFILE, &limit);
    return MIN(limit.rlim_cur / SHARE_OF_LIMIT, MOST_OPEN);
}

// A space whose memory could not be opened again leaves the list, and so keeps its descriptor for
// good.
static void make_room(struct tracer *tracer)
{
    size_t most = most_open();
    for (size_t i = 0;
         i < tracer->descriptors.open.count && tracer->descriptors.open.count >= most;) {
        struct space *space = tracer->descriptors.open.items[i];
        if (is_being_sealed(space)) {
            i++;
            continue;
        }
        unlist(tracer, &tracer->descriptors.open.items[i]);
        if (!is_sealed(space))
            memory_close(&space->memory);
    }
}

static void reopen(void *space)
{
    descriptors_open(space, best_thread(space));
}

// Returns the errno of a failure, which leaves the old descriptor.
static int replace_descriptor(struct space *space, pid_t tid)
{
    struct memory fresh;
    struct error *error = memory_open(tid, &fresh);
    int errnum = error ? error->errnum : 0;
    error_free(error);
    if (errnum)
        return errnum;
    memory_close(&space->memory);
    space->memory.fd = fresh.fd;
    space->memory.tid = tid;
    return 0;
}

static bool set_dumpable(struct thread *thread, bool is_dumpable)
{
    struct injector plain = { .routine = thread->space->injection.injector.routine };
    struct injected_call call = { SYS_prctl, .arguments = { PR_SET_DUMPABLE, is_dumpable } };
    return inject_call(&plain, &thread->space->memory, &thread->task, &call) == 0;
}

static bool rebind(void *owner, size_t index)
{
    struct space *space = owner;
    if (index >= space->threads.count)
        return false;
    // A thread that runs unwatched may be in an exec, so one that stands still is preferred.
    struct thread *thread = space->threads.items[index];
    bool stands_still = thread->run.state == THREAD_STOPPED || thread->run.state == THREAD_PARKED;
    if ((stands_still && !task_is_dying(&thread->task)) || thread->task.tid == best_thread(space))
        replace_descriptor(space, thread->task.tid);
    return true;
}

// After a write has failed, the code is no longer as ctrace believes, so the recording must end.
static void refused(void *owner, uint64_t address, int errnum)
{
    struct space *space = owner;
    bool is_alive = false;
    vector_each(thread, &space->threads)
        is_alive |= (*thread)->run.state != THREAD_EXITING && !proc_is_dying((*thread)->task.tid);
    if (!is_alive || space->descriptor.has_refused_write)
        return;
    space->descriptor.has_refused_write = space->tracer->descriptors.has_failed = true;
    mode_request_release(space);
    plan_warn(space->tracer->plan,
              "cannot write to process %d at 0x%lx (%s), so its recording ends here; the kernel or "
              "a security policy forbids it",
              space->threads.items[0]->process->pid, address, strerror(errnum));
    schedule_wake_by(space->tracer, 0);
}

void descriptors_open(struct space *space, pid_t tid)
{
    static const struct memory_owner_ops owner_ops = { reopen, rebind, refused };
    make_room(space->tracer);
    error_free(memory_open(tid, &space->memory));
    space->memory.ops = &owner_ops;
    space->memory.owner = space;
    if (space->memory.fd >= 0)
        vector_push(&space->tracer->descriptors.open, space);
}

void descriptors_close(struct space *space)
{
    vector_each(listed, &space->tracer->descriptors.open)
        if (*listed == space)
            unlist(space->tracer, listed);
    memory_close(&space->memory);
}

void descriptors_free(struct tracer *tracer)
{
    vector_free(&tracer->descriptors.open);
}

// Only root can open the memory of a process that is not dumpable, so it is made dumpable briefly.
void descriptors_unseal(struct thread *thread)
{
    if (memory_is_accessible(&thread->space->memory) || !set_dumpable(thread, true))
        return;
    descriptors_open(thread->space, thread->task.tid);
    set_dumpable(thread, false);
}

void descriptors_note_exit(const struct thread *thread)
{
    struct space *space = thread->space;
    space->descriptor.needs_renewal |=
        space->memory.fd >= 0 && space->memory.tid == thread->task.tid;
}

void descriptors_renew(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->descriptor.needs_renewal || space->memory.fd < 0 || task_is_dying(&thread->task))
        return;
    space->descriptor.needs_renewal = false;
    if (replace_descriptor(space, thread->task.tid) != EACCES || space->injection.is_filtered ||
        !set_dumpable(thread, true))
        return;
    replace_descriptor(space, thread->task.tid);
    set_dumpable(thread, false);
}

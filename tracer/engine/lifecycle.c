#include "tracer/engine/lifecycle.h"

#include "tracer/engine/descriptors.h"
#include "tracer/engine/memory/limits.h"
#include "tracer/engine/memory/memory_notes.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/program.h"
#include "tracer/engine/resume.h"
#include "tracer/engine/revival.h"
#include "tracer/engine/space.h"
#include "tracer/engine/stack.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/engine/syscalls.h"
#include "tracer/engine/threads.h"
#include "tracer/plan/core/warning.h"
#include "tracer/process/procfs.h"

#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

void lifecycle_first_stop(struct thread *thread)
{
    if (thread->inherits_ring)
        registers_set_block(task_change_registers(&thread->task), 0);
    if (!thread->inherits_stack)
        return;
    limits_apply(thread);
    if (thread->space->watch == WATCH_NOTHING)
        revival_request_if_wanted(thread);
    else
        descriptors_unseal(thread); // it has inherited traps
    if (space_is_patched(thread->space))
        stack_tell(thread, STACK_INHERITED);
}

// The C library calls clone3() only for threads and posix_spawn().
static uint64_t likely_flags(pid_t child)
{
    struct proc_status status;
    bool is_thread = proc_status(child, &status) && status.process != child;
    return CLONE_VM | (is_thread ? CLONE_THREAD : CLONE_VFORK);
}

static uint64_t clone_flags(const struct thread *thread, pid_t child)
{
    uint64_t flags = thread->syscall.arguments[0];
    if (thread->syscall.number == SYS_clone)
        return flags;
    if (thread->syscall.number != SYS_clone3)
        return thread->syscall.number == SYS_vfork ? CLONE_VM | CLONE_VFORK : 0;
    return memory_read(&thread->space->memory, flags, &flags, sizeof(flags)) ? flags
                                                                             : likely_flags(child);
}

// Returns the flags of the call.
static uint64_t adopt_child(struct thread *parent, pid_t tid)
{
    parent->syscall = syscall_now(task_registers(&parent->task));
    uint64_t flags = clone_flags(parent, tid);
    if (!stop_may_come(tid))
        return flags;
    struct process *process = parent->process;
    if (!(flags & CLONE_THREAD))
        process = process_create(flags & CLONE_VM ? parent->space : space_clone(parent->space, tid),
                                 tid, process);
    struct thread *child = thread_create(process, tid);
    child->inherits_stack = !(flags & CLONE_THREAD);
    child->inherits_ring = parent->ring;
    child->is_guarded = parent->is_guarded;
    child->blocks_trap = parent->blocks_trap;
    child->mask = parent->mask;
    if (child->inherits_stack) {
        memory_notes_copy(memory_notes_of(parent), child->notes);
        vector_each(interruption, &parent->interruptions)
            vector_push(&child->interruptions, *interruption);
    }
    if (child->space->threads.count <= 2 || child->inherits_stack)
        survey_update(child->space);
    return flags;
}

void lifecycle_clone(struct thread *parent)
{
    pid_t tid = (pid_t)task_event_message(&parent->task);
    task_registers(&parent->task);
    if (task_is_dying(&parent->task)) { // its exit stop comes next
        parent->state = THREAD_RUNNING;
        parent->is_forking = true;
        return;
    }
    parent->in_syscall = true;
    uint64_t flags = adopt_child(parent, tid);
    parent->waits_for_vfork = flags & CLONE_VFORK;
    parent->lends_space = revival_should_lend(parent, flags);
    thread_resume(parent);
}

// A thread that is killed in the call never reports the child that it has made.
static void adopt_unreported_child(struct thread *parent)
{
    const struct registers *registers = task_registers(&parent->task);
    long tid = registers_syscall_result(registers);
    struct proc_status status;
    if (syscall_is_fork(registers_syscall(registers)) && tid > 0 &&
        !map_get(&parent->space->tracer->threads, (uint64_t)tid) &&
        proc_status((pid_t)tid, &status) && status.tracer == getpid())
        adopt_child(parent, (pid_t)tid);
}

static void warn_of_lost_privileges(const struct thread *thread)
{
    const char *path = thread->process->program.path;
    struct stat file;
    if (geteuid() == 0 || stat(path, &file) < 0)
        return;
    if ((file.st_mode & S_ISUID && file.st_uid != geteuid()) ||
        (file.st_mode & S_ISGID && file.st_gid != getegid()) ||
        getxattr(path, "security.capability", NULL, 0) > 0)
        plan_warn(thread->space->tracer->plan,
                  "%s runs without its special privileges, as any traced program does; run ctrace "
                  "as root if it needs them",
                  path);
}

// The kernel has ended all other threads, and given the caller the process's id.
static struct thread *find_survivor(struct thread *leader)
{
    struct tracer *tracer = leader->space->tracer;
    struct process *process = leader->process;
    struct thread *survivor = map_get(&tracer->threads, task_event_message(&leader->task));
    if (!survivor)
        survivor = leader;
    for (size_t i = survivor->space->threads.count; i-- > 0;) {
        struct thread *other = survivor->space->threads.items[i];
        if (other != survivor && other->process == process)
            thread_destroy(other);
    }
    map_remove(&tracer->threads, (uint64_t)survivor->task.tid);
    survivor->task = (struct task){ .tid = process->pid };
    map_put(&tracer->threads, (uint64_t)process->pid, survivor);
    return survivor;
}

void lifecycle_exec(struct thread *thread)
{
    thread = find_survivor(thread);
    struct process *process = thread->process;
    struct tracer *tracer = thread->space->tracer;
    bool is_filtered = thread->space->is_filtered;
    if (thread->space->has_started)
        observer_to_tell(thread)->exec(process->client, thread->number);
    process->owes_ignore |= thread->space->rescue != 0; // exec resets the rescue to the default
    thread_leave_space(thread);
    process->space = space_create(tracer, process->pid);
    process->space->is_filtered = is_filtered;
    thread_join_space(thread, process->space);
    limits_apply(thread);
    program_read(process->pid, &process->program);
    warn_of_lost_privileges(thread);

    thread->state = THREAD_STOPPED;
    thread->interruptions.count = 0;
    thread->steps = thread->restarts = thread->is_landing = thread->outlasts_trace = false;
    thread->in_syscall = true;
    thread->delivered.si_signo = 0;
    thread_resume(thread);
}

// The culprit is the thread that was last given the signal, or else the main one.
static bool is_culprit(const struct thread *thread, int signal)
{
    const struct thread *culprit = NULL;
    if (thread->is_landing && thread->delivered.si_signo == signal) // the first of several will do
        return true;
    vector_each(each, &thread->space->threads) {
        const struct thread *other = *each;
        if (other->process == thread->process && other->delivered.si_signo == signal &&
            (!culprit || other->delivery_number > culprit->delivery_number))
            culprit = other;
    }
    return culprit ? culprit == thread : thread->task.tid == thread->process->pid;
}

static struct crash crash_of(const struct thread *thread, int signal)
{
    return (struct crash){ .signal = thread->delivered.si_signo == signal
                                         ? thread->delivered
                                         : (siginfo_t){ .si_signo = signal } };
}

void lifecycle_exiting(struct thread *thread)
{
    struct process *process = thread->process;
    int status = (int)task_event_message(&thread->task);
    if (WIFSIGNALED(status) && !process->has_crashed && is_culprit(thread, WTERMSIG(status))) {
        process->has_crashed = true;
        if (!thread->space->stdout_watch.is_shared || thread->owes_sample)
            stdout_watch_sample(thread);
        stack_tell_crash(thread, crash_of(thread, WTERMSIG(status)));
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) != SIGPIPE)
        stack_tell_last_moment(thread);
    adopt_unreported_child(thread);
    thread->outlasts_trace = registers_syscall(task_registers(&thread->task)) != SYS_exit;
    stdout_watch_forget(thread);
    descriptors_note_exit(thread);
    // A main thread that ends first cannot be detached, and must not take the others with ctrace.
    task_outlive_tracer(&thread->task);
    task_resume(&thread->task, RUN_FREELY, 0);
    thread->state = THREAD_EXITING;
}

void lifecycle_gone(struct thread *thread, int status)
{
    struct process *process = thread->process;
    process->status = status;
    if (process->thread_count == 1 && WIFSIGNALED(status) && !process->has_crashed) {
        struct crash crash = crash_of(thread, WTERMSIG(status));
        observer_to_tell(thread)->crash(process->client, thread->number, &crash);
    }
    thread_destroy(thread);
}

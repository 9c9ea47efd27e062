#include "tracer/engine/control/lifecycle.h"

#include "tracer/cpu/syscalls.h"
#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/access/limits.h"
#include "tracer/engine/capture/position.h"
#include "tracer/engine/capture/stack.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/control/resume.h"
#include "tracer/engine/control/rewatch.h"
#include "tracer/engine/control/spaces.h"
#include "tracer/engine/control/threads.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/crash/report.h"
#include "tracer/engine/loading/modules.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/signals/delivery.h"
#include "tracer/engine/signals/trap_guard.h"
#include "tracer/engine/syscalls/restart.h"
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
    if (thread->origin.inherits_ring)
        registers_set_block(task_change_registers(&thread->task), 0);
    if (!thread->origin.inherits_stack)
        return;
    limits_apply(thread);
    if (thread->space->mode.watch == WATCH_NOTHING)
        rewatch_request_if_wanted(thread);
    else
        descriptors_unseal(thread); // it has inherited traps
    if (space_is_patched(thread->space))
        stack_emit(thread, STACK_INHERITED);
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
        return legacy_syscall_of(thread->syscall.number) == LEGACY_VFORK ? CLONE_VM | CLONE_VFORK
                                                                         : 0;
    return memory_read(&thread->space->memory, flags, &flags, sizeof(flags)) ? flags
                                                                             : likely_flags(child);
}

// Returns the flags of the call.
static uint64_t adopt_child(struct thread *parent, pid_t tid)
{
    struct syscall call = syscall_now(task_registers(&parent->task));
    thread_set_syscall(parent, &call);
    uint64_t flags = clone_flags(parent, tid);
    if (!stop_may_come(tid))
        return flags;
    struct process *process = parent->process;
    if (!(flags & CLONE_THREAD))
        process = process_create(flags & CLONE_VM ? parent->space : space_clone(parent->space, tid),
                                 tid, process);
    struct thread *child = thread_create(process, tid);
    child->origin.inherits_stack = !(flags & CLONE_THREAD);
    child->origin.inherits_ring = parent->ring;
    trap_guard_clone(child, parent);
    if (child->origin.inherits_stack) {
        notes_clone(child, parent);
        delivery_clone(child, parent);
    }
    if (child->space->threads.count <= 2 || child->origin.inherits_stack)
        survey_update(child->space);
    return flags;
}

void lifecycle_clone(struct thread *parent)
{
    pid_t tid = (pid_t)task_event_message(&parent->task);
    task_registers(&parent->task);
    if (task_is_dying(&parent->task)) {
        thread_note_killed_in_clone(parent);
        return;
    }
    uint64_t flags = adopt_child(parent, tid);
    enum fork_phase phase = flags & CLONE_VFORK ? FORK_AWAITS_CHILD : FORK_NONE;
    thread_note_clone(parent, rewatch_should_lend(parent, flags) ? FORK_LENDS_SPACE : phase);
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

void lifecycle_exec(struct thread *thread)
{
    thread = thread_find_exec_caller(thread);
    if (thread->space->mode.phase != SPACE_NEW)
        observer_for_event(thread)->exec(thread->process->client, thread->number);
    // An exec resets a handler to the default, and the rescue may have stood for SIG_IGN.
    if (thread->space->rescue.address)
        actions_owe_ignore(thread->process);
    thread_move_to_new_space(thread);
    warn_of_lost_privileges(thread);
    thread_note_exec(thread);
    delivery_note_exec(thread);
    restart_cancel(thread);
    position_stop_stepping(thread);
    thread_resume(thread);
}

void lifecycle_exiting(struct thread *thread)
{
    int status = (int)task_event_message(&thread->task);
    if (WIFSIGNALED(status) && crash_is_due(thread, WTERMSIG(status))) {
        if (!thread->space->stdout_watch.is_shared || thread->printing.owes_sample)
            stdout_watch_sample(thread);
        modules_reload_quietly(thread);
        crash_emit(thread, WTERMSIG(status));
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) != SIGPIPE)
        crash_emit_thread_dump(thread);
    adopt_unreported_child(thread);
    stdout_watch_forget(thread);
    descriptors_note_exit(thread);
    thread_run_to_end(thread);
}

void lifecycle_gone(struct thread *thread, int status)
{
    if (thread->process->thread_count == 1 && WIFSIGNALED(status))
        crash_emit_without_stack(thread, WTERMSIG(status));
    thread_reap(thread, status);
}

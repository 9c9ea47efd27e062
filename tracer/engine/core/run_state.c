#include "tracer/engine/core/run_state.h"

#include "base/assertion.h"
#include "tracer/cpu/syscalls.h"
#include "tracer/engine/core/schedule.h"

#include <sys/syscall.h>

void thread_note_stop(struct thread *thread, enum stop_kind kind)
{
    thread->run.state = THREAD_STOPPED;
    thread->run.fork = FORK_NONE;
    thread->run.in_syscall &= kind == STOP_SYSCALL;
    thread->task.has_registers = thread->task.registers_changed = false;
    thread->task.in_group_stop = kind == STOP_GROUP;
}

void thread_run(struct thread *thread, enum task_run how, int signal)
{
    ASSERT(thread->run.state == THREAD_STOPPED);
    thread->run.state = THREAD_RUNNING;
    thread->run.in_syscall &= how == RUN_TO_SYSCALL;
    thread->run.saw_syscall &= how != RUN_FREELY;
    task_resume(&thread->task, how, signal);
}

void thread_hold(struct thread *thread, enum thread_state state)
{
    ASSERT(thread->run.state == THREAD_STOPPED);
    ASSERT(state == THREAD_PARKED || state == THREAD_QUEUED);
    task_settle(&thread->task);
    thread->run.state = state;
}

void thread_end_hold(struct thread *thread)
{
    ASSERT(thread->run.state == THREAD_PARKED || thread->run.state == THREAD_QUEUED);
    thread->run.state = THREAD_STOPPED;
}

void thread_park_queued(struct thread *thread)
{
    if (ASSERT(thread->run.state == THREAD_QUEUED))
        thread->run.state = THREAD_PARKED;
}

void thread_interrupt(struct thread *thread)
{
    thread->run.was_interrupted = true;
    task_interrupt(&thread->task);
}

void thread_forget_interrupt(struct thread *thread)
{
    thread->run.was_interrupted = false;
}

void thread_interrupt_if_due(struct thread *thread, uint64_t deadline, uint64_t now)
{
    struct tracer *tracer = thread->space->tracer;
    if (thread->run.state == THREAD_EXITING || !schedule_is_due(tracer, deadline, now))
        return;
    if (thread->run.state == THREAD_RUNNING)
        thread_interrupt(thread);
    schedule_wake_by(tracer, now + MILLISECOND);
}

bool syscall_is_fork(long number)
{
    enum legacy_syscall legacy = legacy_syscall_of(number);
    return number == SYS_clone || number == SYS_clone3 || legacy == LEGACY_FORK ||
           legacy == LEGACY_VFORK;
}

void thread_enter_syscall(struct thread *thread, const struct syscall *call)
{
    thread->syscall = *call;
    thread->run.in_syscall = thread->run.saw_syscall = true;
    thread->run.fork = syscall_is_fork(call->number) ? FORK_BEGUN : FORK_NONE;
}

void thread_leave_syscall(struct thread *thread)
{
    thread->run.in_syscall = false;
}

void thread_set_syscall(struct thread *thread, const struct syscall *call)
{
    thread->syscall = *call;
}

void thread_note_clone(struct thread *thread, enum fork_phase phase)
{
    thread->run.in_syscall = true;
    thread->run.fork = phase;
}

// The kernel reports this stop for the main thread, so the caller of the exec may count as running.
void thread_note_exec(struct thread *thread)
{
    thread->run.state = THREAD_STOPPED;
    thread->run.in_syscall = true;
    thread->run.outlasts_trace = false;
}

void thread_note_killed_in_clone(struct thread *thread)
{
    thread->run.state = THREAD_RUNNING;
    thread->run.fork = FORK_BEGUN;
}

void thread_outlast_trace(struct thread *thread)
{
    thread->run.outlasts_trace = true;
}

void thread_run_to_end(struct thread *thread)
{
    thread->run.outlasts_trace = registers_syscall(task_registers(&thread->task)) != SYS_exit;
    // A main thread that ends first cannot be detached, and must not take the others with ctrace.
    task_outlive_tracer(&thread->task);
    task_resume(&thread->task, RUN_FREELY, 0);
    thread->run.state = THREAD_EXITING;
}

bool thread_detach(struct thread *thread)
{
    ASSERT(thread->run.state == THREAD_STOPPED);
    thread->run.state = THREAD_RUNNING;
    return task_detach(&thread->task);
}

void thread_await_end(struct thread *thread)
{
    thread->run.state = THREAD_EXITING;
}

#include "tracer/engine/control/threads.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/access/limits.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/control/spaces.h"
#include "tracer/engine/core/program.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/signals/delivery.h"
#include "tracer/engine/syscalls/leak_check.h"

struct process *process_create(struct space *space, pid_t pid, const struct process *parent)
{
    const struct observer *observer = &space->tracer->observer;
    struct process *process = NEW(struct process);
    process->pid = pid;
    process->space = space;
    if (parent) {
        program_copy(&parent->program, &process->program);
        limits_clone(process, parent);
        actions_clone(process, parent);
    } else {
        program_read(pid, &process->program);
    }
    process->client =
        observer->process_begins(observer->context, process, parent ? parent->client : NULL);
    return process;
}

static void thread_join_space(struct thread *thread, struct space *space)
{
    thread->space = space;
    notes_clear(thread);
    vector_push(&space->threads, thread);
    stdout_watch_add_thread(space);
}

static void thread_leave_space(struct thread *thread)
{
    struct space *space = thread->space;
    rings_release(thread);
    stdout_watch_forget(thread);
    size_t kept = 0;
    vector_each(other, &space->threads)
        if (*other != thread)
            space->threads.items[kept++] = *other;
    space->threads.count = kept;
    if (kept == 1)
        survey_update(space);
}

struct thread *thread_create(struct process *process, pid_t tid)
{
    struct tracer *tracer = process->space->tracer;
    struct thread *thread = NEW(struct thread);
    thread->task.tid = tid;
    thread->number = ++tracer->thread_count;
    thread->process = process;
    notes_create(thread);
    process->thread_count++;
    thread_join_space(thread, process->space);
    map_put(&tracer->threads, (uint64_t)tid, thread);
    return thread;
}

static void end_process(struct tracer *tracer, struct process *process)
{
    tracer->observer.process_ends(
        process->client, process->was_released ? FATE_RELEASED : FATE_ENDED, process->status);
    tracer->left_running += process->was_released && !tracer->is_attached &&
                            !process->checks_leaks && !assertion_failure();
    if (process->pid == tracer->first_pid && !tracer->schedule.first_has_ended)
        schedule_note_first_ended(tracer);
    program_free(&process->program);
    free(process);
}

void thread_destroy(struct thread *thread)
{
    struct tracer *tracer = thread->space->tracer;
    struct process *process = thread->process;
    thread_leave_space(thread);
    map_remove(&tracer->threads, (uint64_t)thread->task.tid);
    if (--process->thread_count == 0)
        end_process(tracer, process);
    else if (!process->was_released && !thread->run.outlasts_trace)
        observer_for_event(thread)->thread_ends(process->client, thread->number);
    delivery_free(thread);
    notes_free(thread);
    free(thread);
}

void thread_reap(struct thread *thread, int status)
{
    thread->process->status = status;
    thread_destroy(thread);
}

void thread_release(struct thread *thread)
{
    // The thread must have its own signal mask back, unless some traps could not be taken out.
    ASSERT((!thread->guard.is_on && !thread->held_timer.signal) ||
           thread->space->tracer->descriptors.has_failed);
    if (!thread_detach(thread))
        return;
    bool is_awaited = leak_check_awaits(thread);
    thread->process->was_released = !is_awaited;
    if (is_awaited && thread->task.tid == thread->process->pid)
        thread_await_end(thread);
    else
        thread_destroy(thread);
}

// The kernel has ended all other threads, and given the caller the process's id.
struct thread *thread_find_exec_caller(struct thread *leader)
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

void thread_move_to_new_space(struct thread *thread)
{
    struct process *process = thread->process;
    const struct space *old = thread->space;
    thread_leave_space(thread);
    process->space = space_create(old->tracer, process->pid);
    if (old->injection.is_filtered)
        injection_note_filter(process->space);
    thread_join_space(thread, process->space);
    limits_apply(thread);
    program_read(process->pid, &process->program);
}

void threads_free_map(struct tracer *tracer)
{
    map_free(&tracer->threads);
}

#include "tracer/engine/threads.h"

#include "base/alloc.h"
#include "tracer/engine/memory/leak_check.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/program.h"
#include "tracer/engine/rings.h"
#include "tracer/engine/stdout_watch.h"

struct process *process_create(struct space *space, pid_t pid, const struct process *parent)
{
    const struct observer *observer = &space->tracer->observer;
    struct process *process = NEW(struct process);
    *process = (struct process){ .pid = pid, .space = space };
    if (parent) {
        program_copy(&parent->program, &process->program);
        process->owes_ignore = parent->owes_ignore;
        memcpy(process->limits, parent->limits, sizeof(process->limits));
        memcpy(process->actions, parent->actions, sizeof(process->actions));
    } else {
        program_read(pid, &process->program);
    }
    process->client =
        observer->process_begins(observer->context, process, parent ? parent->client : NULL);
    return process;
}

void thread_clear_notes(struct thread *thread)
{
    memset(thread->notes, 0, offsetof(struct thread_notes, frames));
    thread->notes->space = thread->space->notes;
}

void thread_join_space(struct thread *thread, struct space *space)
{
    thread->space = space;
    thread_clear_notes(thread);
    vector_push(&space->threads, thread);
    space->stdout_watch.is_shared |= space->threads.count > 1;
}

void thread_leave_space(struct thread *thread)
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
    *thread = (struct thread){ .task.tid = tid,
                               .number = ++tracer->thread_count,
                               .process = process,
                               .notes = alloc_resize(NULL, sizeof(*thread->notes)) };
    process->thread_count++;
    thread_join_space(thread, process->space);
    map_put(&tracer->threads, (uint64_t)tid, thread);
    return thread;
}

static void end_process(struct tracer *tracer, struct process *process)
{
    tracer->observer.process_ends(
        process->client, process->was_released ? FATE_RELEASED : FATE_ENDED, process->status);
    tracer->totals.left_running +=
        process->was_released && !tracer->is_attached && !process->checks_leaks;
    if (process->pid == tracer->first_pid && !tracer->first_has_ended) {
        uint64_t now = clock_now(), grace = tracer->options.grace;
        tracer->first_has_ended = true;
        tracer->let_go_at = MIN(tracer->let_go_at, grace == NEVER ? NEVER : now + grace);
        tracer_wake_by(tracer, tracer->let_go_at);
    }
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
    else if (!process->was_released && !thread->outlasts_trace)
        observer_to_tell(thread)->thread_ends(process->client, thread->number);
    vector_free(&thread->interruptions);
    free(thread->notes);
    free(thread);
}

void thread_release(struct thread *thread)
{
    thread->state = THREAD_RUNNING;
    if (!task_detach(&thread->task))
        return;
    bool is_awaited = leak_check_awaits(thread);
    thread->process->was_released = !is_awaited;
    if (is_awaited && thread->task.tid == thread->process->pid)
        thread->state = THREAD_EXITING;
    else
        thread_destroy(thread);
}

#include "tracer/engine/resume.h"

#include "tracer/engine/descriptors.h"
#include "tracer/engine/memory/leak_check.h"
#include "tracer/engine/memory/limits.h"
#include "tracer/engine/pause.h"
#include "tracer/engine/position.h"
#include "tracer/engine/restart.h"
#include "tracer/engine/rings.h"
#include "tracer/engine/signals.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/engine/trap_guard.h"

static enum task_run usual_run(const struct thread *thread)
{
    const struct space *space = thread->space;
    bool watches_calls = space->watch != WATCH_NOTHING && !space->is_dozing;
    // A thread that still has to be restored gets one more stop.
    bool needs_stop = thread->restarts || thread->is_guarded || thread->lends_space ||
                      (thread->ring && !space->is_dozing);
    return watches_calls || needs_stop || leak_check_may_come(thread->space) ? RUN_TO_SYSCALL
                                                                             : RUN_FREELY;
}

static void run(struct thread *thread, enum task_run how, int signal)
{
    thread->state = THREAD_RUNNING;
    thread->in_syscall &= how == RUN_TO_SYSCALL;
    thread->saw_syscall &= how != RUN_FREELY;
    task_resume(&thread->task, how, signal);
}

void thread_resume_with_signal(struct thread *thread, int signal)
{
    run(thread, usual_run(thread), signal);
}

void thread_resume_as_it_is(struct thread *thread)
{
    run(thread, thread->steps ? RUN_ONE_INSTRUCTION : usual_run(thread), 0);
}

void thread_resume_with_room(struct thread *thread)
{
    trap_guard_apply(thread);
    rings_rewind(thread);
    thread_resume_as_it_is(thread);
}

static void hold(struct thread *thread, enum thread_state state)
{
    position_find(thread);
    task_settle(&thread->task);
    thread->state = state;
}

// The only thread of a space has no one to share stdout or take tickets with.
static void stop_sharing_if_alone(struct thread *thread)
{
    struct stdout_watch *watch = &thread->space->stdout_watch;
    if (watch->is_shared && thread->space->threads.count == 1) {
        stdout_watch_end_turn(thread);
        stdout_watch_forget(thread);
        watch->is_shared = false;
    }
}

static void resume_into_syscall(struct thread *thread)
{
    bool starts_program = !thread->space->has_started && !thread->space->pause;
    rings_rewind(thread);
    if (thread->space->pause == PAUSE_ALL)
        thread_interrupt(thread);
    run(thread, starts_program || thread->space->is_released ? RUN_TO_SYSCALL : usual_run(thread),
        0);
}

static void prepare(struct thread *thread)
{
    position_find(thread);
    descriptors_renew(thread);
    if (!rings_equip(thread) && !task_is_dying(&thread->task))
        pause_give_up_probe(thread->space, "ctrace cannot share memory with the program");
    if (!thread->space->pause)
        position_resume(thread);
}

void thread_resume(struct thread *thread)
{
    struct space *space = thread->space;
    stop_sharing_if_alone(thread);
    if (!thread->in_syscall && !space->pause)
        prepare(thread);
    pause_if_demand_changed(space);
    if (thread->in_syscall) {
        resume_into_syscall(thread);
        return;
    }
    if (space->pause || thread->turn_ticket) {
        hold(thread, space->pause ? THREAD_PARKED : THREAD_QUEUED);
        return;
    }
    if (space->watch == WATCH_NOTHING && space->has_started)
        limits_hand_over(thread);
    signal_release_timer_if_due(thread);
    trap_guard_apply(thread);
    rings_rewind(thread);
    thread->was_interrupted = false;
    if (space->is_released && restart_release(thread))
        return;
    if (thread->task.in_group_stop)
        run(thread, RUN_STAY_STOPPED, 0);
    else
        thread_resume_as_it_is(thread);
}

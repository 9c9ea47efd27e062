#include "tracer/engine/control/resume.h"

#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/access/limits.h"
#include "tracer/engine/capture/position.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/control/threads.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/signals/held_timer.h"
#include "tracer/engine/signals/trap_guard.h"
#include "tracer/engine/syscalls/leak_check.h"
#include "tracer/engine/syscalls/restart.h"

static enum task_run usual_run(const struct thread *thread)
{
    const struct space *space = thread->space;
    bool watches_calls = space->mode.watch != WATCH_NOTHING && !space_is_idle(space);
    // A thread that still has to be restored gets one more stop.
    bool needs_stop = thread->restart.is_active || thread->guard.is_on ||
                      thread->run.fork == FORK_LENDS_SPACE ||
                      (thread->ring && !space_is_idle(space));
    return watches_calls || needs_stop || leak_check_may_come(thread->space) ? RUN_TO_SYSCALL
                                                                             : RUN_FREELY;
}

void thread_resume_with_signal(struct thread *thread, int signal)
{
    thread_run(thread, usual_run(thread), signal);
}

void thread_resume_as_it_is(struct thread *thread)
{
    thread_run(thread, thread->location.steps ? RUN_ONE_INSTRUCTION : usual_run(thread), 0);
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
    thread_hold(thread, state);
}

// Returns false if the thread has to stay traced until its next stop.
static bool release(struct thread *thread)
{
    struct shortened_timeout timeout;
    if (!restart_before_release(thread, &timeout))
        return false;
    thread_release(thread);
    restart_after_release(&timeout);
    return true;
}

static void resume_into_syscall(struct thread *thread)
{
    bool starts_program = thread->space->mode.phase == SPACE_NEW && !thread->space->pause;
    rings_rewind(thread);
    if (thread->space->pause == PAUSE_ALL)
        thread_interrupt(thread);
    thread_run(thread,
               starts_program || thread->space->mode.phase == SPACE_RELEASED ? RUN_TO_SYSCALL
                                                                             : usual_run(thread),
               0);
}

static void prepare(struct thread *thread)
{
    position_find(thread);
    descriptors_renew(thread);
    if (!rings_equip(thread) && !task_is_dying(&thread->task))
        mode_give_up_probe(thread->space, "ctrace cannot share memory with the program");
    if (!thread->space->pause)
        position_resume(thread);
}

// The parent of a vfork cannot be given the rescue while it sleeps. So an attach begins only once
// the child has made its exec.
static bool delays_attach(const struct thread *thread)
{
    if (!space_awaits_attach(thread->space) ||
        thread->process == thread->space->threads.items[0]->process)
        return false;
    vector_each(other, &thread->space->threads)
        if (thread_waits_for_vfork(*other))
            return true;
    return false;
}

void thread_resume(struct thread *thread)
{
    struct space *space = thread->space;
    stdout_watch_unshare_if_alone(thread);
    if (!thread->run.in_syscall && !space->pause)
        prepare(thread);
    mode_pause_if_outdated(space);
    if (thread->run.in_syscall) {
        resume_into_syscall(thread);
        return;
    }
    if ((space->pause && !delays_attach(thread)) || thread->printing.turn_ticket) {
        hold(thread, space->pause ? THREAD_PARKED : THREAD_QUEUED);
        return;
    }
    if (space->mode.watch == WATCH_NOTHING && space->mode.phase != SPACE_NEW)
        limits_hand_over(thread);
    held_timer_release_if_due(thread);
    trap_guard_apply(thread);
    rings_rewind(thread);
    thread_forget_interrupt(thread);
    if (space->mode.phase == SPACE_RELEASED && release(thread))
        return;
    if (thread->task.in_group_stop)
        thread_run(thread, RUN_STAY_STOPPED, 0);
    else
        thread_resume_as_it_is(thread);
}

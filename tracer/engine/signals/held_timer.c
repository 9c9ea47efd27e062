#include "tracer/engine/signals/held_timer.h"

#include "base/alloc.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/signals/trap_guard.h"

enum { SHORTEST_HOLD = 500 * MICROSECOND, LONGEST_HOLD = 5 * MILLISECOND };

static uint64_t end_of_hold(const struct thread *thread)
{
    return thread->held_timer.returned_at + thread->held_timer.duration;
}

void held_timer_after_handler(struct thread *thread, const struct interruption *interruption)
{
    struct tracer *tracer = thread->space->tracer;
    uint64_t now = clock_now(), handler_time = now - interruption->began;
    uint64_t own_time = interruption->began - thread->held_timer.returned_at;
    uint64_t bit = SIGNAL_BIT(interruption->signal);
    thread->held_timer.returned_at = now;
    // If ctrace were killed during the hold, an attached process would keep the signal blocked.
    if (tracer->is_attached || !thread->guard.is_on || thread->guard.mask & bit ||
        own_time > MAX(handler_time, thread->held_timer.duration + SHORTEST_HOLD / 2))
        return;
    thread->held_timer.signal = interruption->signal;
    thread->held_timer.duration = MIN(MAX(2 * handler_time, SHORTEST_HOLD), LONGEST_HOLD);
    trap_guard_block(thread, interruption->signal);
    schedule_wake_by(tracer, end_of_hold(thread));
}

void held_timer_release(struct thread *thread)
{
    if (!thread->held_timer.signal)
        return;
    trap_guard_unblock(thread, thread->held_timer.signal);
    thread->held_timer.signal = 0;
}

void held_timer_release_if_due(struct thread *thread)
{
    if (thread->held_timer.signal &&
        (!space_is_patched(thread->space) || clock_now() >= end_of_hold(thread)))
        held_timer_release(thread);
}

void held_timer_check(struct thread *thread, uint64_t now)
{
    if (thread->held_timer.signal)
        thread_interrupt_if_due(thread, end_of_hold(thread), now);
}

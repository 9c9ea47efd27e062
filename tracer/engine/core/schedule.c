#include "tracer/engine/core/schedule.h"

#include "base/alloc.h"

void schedule_init(struct tracer *tracer)
{
    tracer->schedule = (struct schedule){ .wake_at = NEVER, .let_go_at = NEVER };
}

void schedule_wake_by(struct tracer *tracer, uint64_t when)
{
    tracer->schedule.wake_at = MIN(tracer->schedule.wake_at, when);
}

bool schedule_is_due(struct tracer *tracer, uint64_t deadline, uint64_t now)
{
    if (deadline > now)
        schedule_wake_by(tracer, deadline);
    return deadline <= now;
}

void schedule_clear_wake(struct tracer *tracer)
{
    tracer->schedule.wake_at = NEVER;
}

void schedule_let_go_by(struct tracer *tracer, uint64_t when)
{
    tracer->schedule.let_go_at = MIN(tracer->schedule.let_go_at, when);
    schedule_wake_by(tracer, tracer->schedule.let_go_at);
}

void schedule_note_letting_go(struct tracer *tracer)
{
    tracer->schedule.lets_go = true;
    schedule_wake_by(tracer, 0);
}

void schedule_note_first_ended(struct tracer *tracer)
{
    uint64_t grace = tracer->options.grace;
    tracer->schedule.first_has_ended = true;
    schedule_let_go_by(tracer, grace == NEVER ? NEVER : clock_now() + grace);
}

const struct observer *observer_for_event(const struct thread *thread)
{
    thread->space->tracer->schedule.owes_tick = true;
    return observer_of(thread);
}

void schedule_note_tick(struct tracer *tracer)
{
    tracer->schedule.owes_tick = false;
}

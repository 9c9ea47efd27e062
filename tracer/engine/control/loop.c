#include "tracer/engine/control/loop.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/control/changes.h"
#include "tracer/engine/control/resume.h"
#include "tracer/engine/control/spaces.h"
#include "tracer/engine/control/stops.h"
#include "tracer/engine/control/threads.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/signals/held_timer.h"
#include "tracer/engine/signals/relay.h"
#include "tracer/engine/syscalls/restart.h"

#include <sched.h>

enum {
    // A ring that has been filling fast is looked at again soon, so that both ends work at once.
    BUSY_RING_BYTES = 32 * 1024,
    BUSY_POLL = 40 * MICROSECOND,
    SLOW_POLL = 50 * MILLISECOND,
    SIGNAL_POLL = 5 * MILLISECOND,
    // One stop is mostly followed by the next, and waking a sleeping processor takes longer.
    SPIN_TIME = 100 * MICROSECOND,
    LONGEST_DELIVERY = 20 * MILLISECOND,
    // With more than these, the spaces in which nothing happens are looked at only now and then.
    FEW_SPACES = 32,
};

struct loop {
    struct tracer *tracer;
    VECTOR(struct stop) stops;
    VECTOR(struct stop) strays; // of threads whose creators have not reported them yet
    VECTOR(struct space *) busy_spaces;
    uint64_t polled_at, served_at, tick_at, snapshots_at_tick;
    uint64_t poll_interval;
};

// Every ready thread is served before any has a second turn. An attach only peeks at the stops,
// and then has to ask for each thread by itself.
static void collect_stops(struct loop *loop)
{
    struct tracer *tracer = loop->tracer;
    struct stop stop;
    loop->stops.count = 0;
    for (size_t i = loop->strays.count; i-- > 0;) {
        if (map_get(&tracer->threads, (uint64_t)loop->strays.items[i].tid)) {
            vector_push(&loop->stops, loop->strays.items[i]);
            vector_swap_remove(&loop->strays, &loop->strays.items[i]);
        }
    }
    if (!tracer->is_attached) {
        while (loop->stops.count < tracer->threads.count && stop_wait(ANY_THREAD, STOP_TAKE, &stop))
            vector_push(&loop->stops, stop);
        return;
    }
    map_each(entry, &tracer->threads) {
        if (!stop_wait((pid_t)entry->key, STOP_PEEK, &stop))
            continue;
        if (stop.kind >= STOP_CLONE) // these carry no signal
            stop_wait(stop.tid, STOP_TAKE, &stop);
        vector_push(&loop->stops, stop);
    }
}

// A main thread that has ended before the others cannot be detached.
static void forget_ended_threads(struct space *space)
{
    for (size_t i = space->threads.count; i-- > 0;) {
        struct thread *thread = space->threads.items[i];
        if (thread->run.state == THREAD_EXITING && thread->process->was_released)
            thread_destroy(thread);
    }
}

static void proceed(struct space *space, uint64_t now)
{
    mode_pause_if_outdated(space);
    changes_proceed(space);
    struct thread *printer = stdout_watch_next_printer(space, now);
    if (printer) {
        thread_end_hold(printer);
        thread_resume(printer);
        schedule_wake_by(space->tracer, 0); // that may have asked for a pause
    }
    if (space->mode.phase == SPACE_RELEASED)
        forget_ended_threads(space);
}

// A thread that was killed before its creator reported it, or an orphan that ctrace has inherited
// as process 1. Its id is free for another.
static void forget_stray(struct loop *loop, pid_t tid)
{
    for (size_t i = loop->strays.count; i-- > 0;)
        if (loop->strays.items[i].tid == tid)
            vector_swap_remove(&loop->strays, &loop->strays.items[i]);
}

static void mark_busy(struct loop *loop, struct space *space)
{
    if (!space->is_busy)
        vector_push(&loop->busy_spaces, space);
    space->is_busy = true;
}

static void serve_stop(struct loop *loop, const struct stop *stop)
{
    struct thread *thread = map_get(&loop->tracer->threads, (uint64_t)stop->tid);
    if (thread) {
        mark_busy(loop, thread->space);
        stop_serve(thread, stop);
    } else if (stop->kind == STOP_EXITING) { // its process waits for it, and no one may report it
        task_resume(&(struct task){ .tid = stop->tid }, RUN_FREELY, 0);
    } else if (stop->kind == STOP_GONE) {
        forget_stray(loop, stop->tid);
    } else {
        vector_push(&loop->strays, *stop);
    }
}

static bool may_end_process(const struct stop *stop)
{
    return stop->kind == STOP_SIGNAL && signal_asks_to_end(stop->signal);
}

// The thread's next stop comes at once, as its end or as the start of a handler.
static void await_delivery(const struct tracer *tracer, pid_t tid)
{
    const struct thread *thread = map_get(&tracer->threads, (uint64_t)tid);
    if (!thread || !thread->delivery.is_unconfirmed || thread->space->threads.count == 1)
        return;
    uint64_t deadline = clock_now() + LONGEST_DELIVERY;
    for (struct stop stop; !stop_wait(tid, STOP_PEEK, &stop) && clock_now() < deadline;)
        sched_yield();
}

// A fatal signal moves each stopped thread on to its exit stop. Serving its older stop then would
// let it go unseen, and the report of a hang would lack it. So such signals are served last.
static void serve_stops(struct loop *loop)
{
    vector_each(stop, &loop->stops)
        if (!may_end_process(stop))
            serve_stop(loop, stop);
    vector_each(stop, &loop->stops) {
        if (may_end_process(stop)) {
            serve_stop(loop, stop);
            await_delivery(loop->tracer, stop->tid);
        }
    }
}

static bool has_running_probe(const struct space *space)
{
    vector_each(thread, &space->threads)
        if ((*thread)->ring && !(*thread)->run.in_syscall &&
            (*thread)->run.state == THREAD_RUNNING && !(*thread)->task.in_group_stop)
            return space->mode.watch == WATCH_ALL;
    return false;
}

// Any space may have a deadline, and its demand may change by what another one does.
static void choose_spaces(struct loop *loop, uint64_t now, bool has_deadline)
{
    struct tracer *tracer = loop->tracer;
    if (!has_deadline && tracer->spaces.count > FEW_SPACES) {
        schedule_wake_by(tracer, now + SLOW_POLL);
        return;
    }
    vector_each(space, &tracer->spaces)
        mark_busy(loop, *space);
}

static void serve_spaces(struct loop *loop, uint64_t now, bool *probes_run)
{
    for (size_t i = loop->busy_spaces.count; i-- > 0;) {
        struct space *space = loop->busy_spaces.items[i];
        rings_drain(space);
        proceed(space, now);
        space->is_busy = has_running_probe(space);
        *probes_run |= space->is_busy;
        if (!space->is_busy)
            vector_swap_remove(&loop->busy_spaces, &loop->busy_spaces.items[i]);
        if (!space->threads.count)
            space_remove(space);
    }
}

static void serve_deadlines(struct tracer *tracer, uint64_t now)
{
    schedule_clear_wake(tracer);
    if (!tracer->schedule.lets_go && schedule_is_due(tracer, tracer->schedule.let_go_at, now))
        mode_let_go(tracer);
    map_each(entry, &tracer->threads) {
        held_timer_check(entry->value, now);
        restart_check_timeout(entry->value, now);
    }
    relay_check(tracer, now);
}

// The rings have been drained since `now`.
static void tick_if_due(struct loop *loop, uint64_t now)
{
    struct tracer *tracer = loop->tracer;
    if (!tracer->schedule.owes_tick && tracer->snapshots.count == loop->snapshots_at_tick &&
        now < loop->tick_at)
        return;
    schedule_note_tick(tracer);
    loop->snapshots_at_tick = tracer->snapshots.count;
    loop->tick_at = tracer->observer.tick(tracer->observer.context);
}

static void run_once(struct loop *loop)
{
    struct tracer *tracer = loop->tracer;
    uint64_t now = clock_now(), drained = tracer->rings.drained_bytes;
    bool probes_run = false, has_deadline = tracer->schedule.wake_at <= now;
    if (has_deadline)
        serve_deadlines(tracer, now);
    collect_stops(loop);
    serve_stops(loop);
    choose_spaces(loop, now, has_deadline);
    serve_spaces(loop, now, &probes_run);
    tick_if_due(loop, now);
    // A failure can come in the middle of a change, so it is acted on only here.
    if (assertion_failure() && !tracer->schedule.lets_go)
        mode_let_go(tracer);

    drained = tracer->rings.drained_bytes - drained;
    loop->poll_interval =
        drained >= BUSY_RING_BYTES ? BUSY_POLL : MIN(loop->poll_interval * 4, SLOW_POLL);
    bool has_more = loop->stops.count || drained >= BUSY_RING_BYTES || !tracer->threads.count;
    now = clock_now();
    if (loop->stops.count) {
        loop->served_at = now;
    } else if (!has_more && now - loop->served_at < SPIN_TIME) {
        sched_yield();
        has_more = true;
    }
    if (has_more && now - loop->polled_at < SIGNAL_POLL)
        return;
    uint64_t wake_at = MIN(tracer->schedule.wake_at, loop->tick_at);
    uint64_t timeout = wake_at == NEVER ? NEVER : wake_at - MIN(now, wake_at);
    relay_wait(tracer, has_more ? 0 : probes_run ? MIN(timeout, loop->poll_interval) : timeout);
    loop->polled_at = now;
}

// A thread in an uninterruptible sleep keeps an attach from starting. Nothing has been changed yet.
static bool is_abandoned(const struct tracer *tracer)
{
    return tracer->is_attached && tracer->schedule.lets_go && tracer->spaces.count == 1 &&
           tracer->spaces.items[0]->mode.is_late &&
           tracer->spaces.items[0]->mode.phase == SPACE_NEW;
}

void loop_run(struct tracer *tracer)
{
    struct loop loop = { .tracer = tracer, .tick_at = NEVER, .poll_interval = SLOW_POLL };
    while (tracer->threads.count && !is_abandoned(tracer))
        run_once(&loop);
    vector_free(&loop.stops);
    vector_free(&loop.strays);
    vector_free(&loop.busy_spaces);
}

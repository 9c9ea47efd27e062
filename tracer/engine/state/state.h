// What the tracer knows of the processes that it traces, and questions about that. Private to
// tracer/engine/.
//
// A thread belongs to a process, whose threads share signal actions and one trace, and to a space,
// whose threads share memory. The two differ after vfork.
//
// Any file may read these structs. Only the file named behind a member may change it, which
// scripts/check_owners.py verifies. That file's header explains the member.
#pragma once
#include "tracer/engine/state/module.h"
#include "tracer/engine/state/process.h"
#include "tracer/engine/state/space.h"
#include "tracer/engine/state/thread.h"
#include "tracer/engine/state/tracer.h"
#include "tracer/probe/thread_block.h"

struct engine {
    enum treatment treatment; // that makes every site of a function yield snapshots
    bool uses_rings;
};

static inline bool demand_is_over(enum demand demand)
{
    return demand == DEMAND_DESCENDANTS || demand == DEMAND_NOTHING;
}

// Whether its system calls run without stops, and wake stubs stand in for the traps; see idle.h.
static inline bool space_is_idle(const struct space *space)
{
    return space->idle.phase == IDLE_ON;
}

// Whether there are traps or moved code in the space.
static inline bool space_is_patched(const struct space *space)
{
    return space->modules.has_functions && space->mode.watch != WATCH_NOTHING &&
           !space_is_idle(space);
}

// Whether its threads must be able to take a trap. A rescue's traps come with the C library.
static inline bool space_is_guarded(const struct space *space)
{
    return space_is_patched(space) || (space->rescue.address && space->mode.watch != WATCH_NOTHING);
}

static inline bool space_sees_writes(const struct space *space)
{
    return space->tracer->options.plan.watches_writes && space->mode.engine->uses_rings;
}

// Hooks slow templates down many times. That is the price of the whole way; a run that stays in the
// near way gains little by it, since a template's write is blamed on the calling line anyway.
static inline bool space_wants_stepless_restored(const struct space *space)
{
    enum { MOST_NEAR_SNAPSHOTS = 50000 };
    return space->stepless == STEPLESS_COPIED && space->near_snapshots > MOST_NEAR_SNAPSHOTS;
}

static inline bool thread_waits_for_vfork(const struct thread *thread)
{
    return thread->run.fork == FORK_AWAITS_CHILD || thread->run.fork == FORK_LENDS_SPACE;
}

// The threads have been seized, and nothing in the process is changed yet.
static inline bool space_awaits_attach(const struct space *space)
{
    return space->mode.phase == SPACE_NEW && space->mode.is_late;
}

static inline bool thread_may_run(const struct thread *thread)
{
    return thread->run.fork != FORK_LENDS_SPACE && thread->run.state != THREAD_EXITING;
}

// The oldest thread that may run, or else the oldest. Its process decides what is watched.
static inline struct thread *space_owner(const struct space *space)
{
    vector_each(thread, &space->threads)
        if (thread_may_run(*thread))
            return *thread;
    return space->threads.count ? space->threads.items[0] : NULL;
}

static inline enum demand space_demand(const struct space *space)
{
    const struct thread *owner = space_owner(space);
    return owner ? space->tracer->observer.demand(owner->process->client) : DEMAND_NOTHING;
}

static inline struct module *modules_at(const struct space *space, uint64_t address)
{
    vector_each(module, &space->modules.list)
        if (address >= (*module)->plan->start && address < (*module)->plan->end)
            return *module;
    return NULL;
}

// Whether [start, end) overlaps the code of a module.
static inline bool modules_overlap(const struct space *space, uint64_t start, uint64_t end)
{
    vector_each(module, &space->modules.list)
        if (start < (*module)->plan->end && end > (*module)->plan->start)
            return true;
    return false;
}

static inline const struct observer *observer_of(const struct thread *thread)
{
    return &thread->space->tracer->observer;
}

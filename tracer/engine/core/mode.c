#include "tracer/engine/core/mode.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/plan/core/warning.h"

// Outside the entries' calls, all code stays patched for as long as a change would cost, since the
// next call may come soon. And entries that are called often are cheaper to probe than to trap.
enum { SHORTEST_QUIET = 200 * MICROSECOND, FREQUENT_ENTRY_HITS = 64 };

struct space_mode mode_initial(const struct tracer *tracer)
{
    return (struct space_mode){ .engine = tracer->options.engine,
                                .wanted_engine = tracer->options.engine,
                                .wants_release = tracer->schedule.lets_go };
}

struct space_mode mode_clone(const struct space_mode *parent)
{
    struct space_mode mode = *parent;
    mode.quiet_since = mode.change_cost = mode.entry_hits = 0;
    return mode;
}

enum watch_level mode_wanted_watch(struct space *space)
{
    enum demand demand = space_demand(space);
    if (demand_is_over(demand) || space->mode.wants_release ||
        (space->mode.phase != SPACE_NEW && space->mode.watch == WATCH_NOTHING))
        return WATCH_NOTHING;
    if (demand == DEMAND_ALL) {
        space->mode.quiet_since = 0;
        return WATCH_ALL;
    }
    if (space->mode.watch != WATCH_ALL)
        return space->mode.engine->uses_rings && space->mode.entry_hits > FREQUENT_ENTRY_HITS
                   ? WATCH_ALL
                   : WATCH_ENTRIES;
    uint64_t now = clock_now();
    if (!space->mode.quiet_since)
        space->mode.quiet_since = now;
    uint64_t patience = MAX(SHORTEST_QUIET, 2 * space->mode.change_cost);
    return schedule_is_due(space->tracer, space->mode.quiet_since + patience, now) ? WATCH_ENTRIES
                                                                                   : WATCH_ALL;
}

void mode_pause_if_outdated(struct space *space)
{
    if (space->pause == PAUSE_ALL || space->mode.phase == SPACE_NEW ||
        space->mode.phase == SPACE_RELEASED)
        return;
    enum watch_level wanted = mode_wanted_watch(space);
    space->mode.wants_release |= wanted == WATCH_NOTHING && space->tracer->is_attached;
    if (space->mode.wants_release || space->footprint.wanted != space->footprint.shed ||
        (space_is_idle(space) && wanted != space->mode.watch))
        pause_request(space, PAUSE_ALL);
    else if (wanted != space->mode.watch || space_wants_stepless_restored(space))
        pause_request(space, PAUSE_USER_CODE);
}

void mode_give_up_probe(struct space *space, const char *reason)
{
    if (!space->mode.wanted_engine->uses_rings)
        return;
    if (space->modules.has_functions)
        plan_warn(space->tracer->plan, "%s; going on with the slower breakpoint engine", reason);
    space->mode.wanted_engine = &breakpoint_engine;
    pause_request(space, PAUSE_USER_CODE);
}

void mode_request_release(struct space *space)
{
    space->mode.wants_release = true;
}

void mode_let_go(struct tracer *tracer)
{
    vector_each(space, &tracer->spaces)
        mode_request_release(*space);
    schedule_note_letting_go(tracer);
}

void mode_count_entry_hit(struct space *space)
{
    space->mode.entry_hits++;
}

void mode_set_phase(struct space *space, enum space_phase phase)
{
    ASSERT(phase >= space->mode.phase);
    space->mode.phase = phase;
}

void mode_set_watch(struct space *space, enum watch_level watch)
{
    ASSERT(space->pause != PAUSE_NONE);
    space->mode.watch = watch;
}

void mode_take_wanted_engine(struct space *space)
{
    ASSERT(space->pause != PAUSE_NONE);
    space->mode.engine = space->mode.wanted_engine;
}

void mode_set_late(struct space *space)
{
    space->mode.is_late = true;
}

void mode_end_change(struct space *space, uint64_t cost)
{
    mode_set_late(space);
    space->mode.entry_hits = 0;
    space->mode.quiet_since = 0;
    space->mode.change_cost = cost;
}

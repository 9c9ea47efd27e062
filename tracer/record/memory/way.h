// Chooses between the whole way and the near one. Steps earn the time that scans may take.
#pragma once
#include "tracer/record/memory/state.h"

// What a process may spend before it has earned anything, in nanoseconds. A fork starts with
// little, as there may be thousands, each with all of its parent's memory.
enum { FIRST_CREDIT = 100 * 1000 * 1000, FORK_CREDIT = 3 * 1000 * 1000 };

// Acts on a change of the obstacles to the whole way.
void way_update(struct tracker *tracker);

// Goes on the near way, and stays on it if the reason is `for_good`.
void way_leave(struct tracker *tracker, const char *reason, bool for_good);

// For a stopped thread in the whole way: scans, or else leaves it. See scan_memory().
void way_catch_up(struct tracker *tracker, const struct running *running,
                  const struct site *entered);

// For a stopped thread in the near way, behind a visit.
void way_try_to_enter(struct tracker *tracker, const struct running *running);

// Brings the totals up to date.
void way_count_steps(struct tracker *tracker);

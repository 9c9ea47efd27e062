// The places at which a function's code is known to be on a certain line of a certain call. Sites
// are made from them.
#pragma once
#include "tracer/plan/core/plan_types.h"

enum waypoint_kind {
    WAYPOINT_STATEMENT,
    WAYPOINT_BEGINS, // an inlined call does
    WAYPOINT_PASSES, // no step, but the right calls must be open: a real call follows, say
    WAYPOINT_DROPPED,
};

struct waypoint {
    enum waypoint_kind kind;
    uint32_t instruction; // an index
    uint32_t view;
    const struct inlined_plan *in; // the innermost recorded call, or NULL
    const char *path;
    uint32_t line;
    bool is_unmarked; // a statement of gcc's that is known only by an instruction of its line
    // The innermost call that is open on all ways here, and whether no more is on any.
    const struct inlined_plan *open;
    bool is_exact;
};

typedef VECTOR(struct waypoint) waypoint_list;

// Lists them in order of address and view. Needs the marks of loops.
void waypoints_find(const struct plan *plan, const struct function_plan *function,
                    waypoint_list *list);

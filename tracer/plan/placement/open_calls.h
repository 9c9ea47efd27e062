// Follows which inlined calls are open along the function's branches. Where that is known, no site
// is needed to open or close them.
#pragma once

#include "tracer/plan/placement/waypoints.h"

// Sets `open` and `is_exact`, and drops the statements that would cut an inlined call in two.
void waypoints_follow_calls(const struct function_plan *function, waypoint_list *list);

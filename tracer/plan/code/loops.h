// Finds the loops that lie on one line. Their turns are steps, though the line never changes.
#pragma once

#include "tracer/plan/core/plan_types.h"

// Sets MARK_LOOP_HEAD and MARK_LOOPED_TO.
void code_mark_loops(struct function_plan *function);

// The globals that a function's steps show: those that it refers to, then those of --watch.
#pragma once
#include "tracer/plan/core/plan_types.h"

struct shown_global {
    struct debug_variable variable;
    // The same as FILE:NAME, for where its name means something else. NULL if it is then hidden.
    const struct debug_variable *qualified;
};

struct used_globals {
    struct shown_global *items;
    size_t count;
    const struct debug_variable *error_number; // see error_number.h
};

// Worked out at the first call. The function's code must have been decoded.
const struct used_globals *globals_of(const struct function_plan *function);

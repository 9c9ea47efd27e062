// Finds the nearest step at which a breakpoint or an error stops a move.
#pragma once
#include "dap/breakpoints.h"

struct hit {
    uint64_t step; // NO_STEP for none
    const char *reason;
    uint64_t breakpoint; // its id, or 0
    char *description;   // or NULL; the caller frees it
};

struct hit_search {
    struct breakpoints *breakpoints;
    struct search_progress progress;
    const bool *is_ended; // by that progress
    uint64_t reached;     // there is no hit between the position and this step
};

// From the position, which does not count, to `goal`, which does, in either direction.
MUST_USE struct error *hits_find(struct hit_search *search, uint64_t goal, struct hit *ret);

// Hands over each hit of a line's or a function's breakpoint in the range, with the evaluator
// there.
MUST_USE struct error *hits_each(const struct breakpoint *point, struct evaluator *evaluator,
                                 uint64_t first, uint64_t last, struct search_progress progress,
                                 bool (*take)(void *context, uint64_t step), void *context);

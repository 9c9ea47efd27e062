// Which locals a step may find unset, and which sites end that. Each has a bit in its frame's set,
// which is full when the call begins, and loses the `sets` of every site that the call passes.
#pragma once
#include "tracer/plan/core/plan_types.h"

enum { MOST_UNSET_VARIABLES = 64 };

struct unset_plan {
    const struct debug_variable **variables; // by bit
    uint32_t count;
    uint64_t with_garbage; // those that may count as set while they still hold garbage
    uint64_t *touched;     // for each instruction, those that it may write or point to
    uint8_t *continues;    // for each, whether it runs just when the one before it has
};

// Sets the function's `unset`, unless no variable ever is. Needs `frame_use` and MARK_SITE, and
// adds that mark where a site is needed only to report that a variable is set.
void unset_plan_function(struct plan *plan, struct function_plan *function);

// See struct variable_plan.
uint64_t unset_bit_of(const struct function_plan *function, const struct debug_variable *variable);

// Those that the straight code behind a site touches before it gets to `stop`; all that it touches
// if `stop` is elsewhere.
uint64_t unset_touched_behind(const struct site *site, uint64_t stop);

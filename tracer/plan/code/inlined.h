// The calls that were inlined into a function, and which of them are recorded.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Sets the function's `inlined`. Returns whether any of them is recorded.
bool inlined_plan_function(struct plan *plan, struct function_plan *function);

// The innermost call, recorded or not, that holds the instruction; NULL for the function itself.
const struct inlined_plan *inlined_at(const struct function_plan *function, uint64_t address);

// In what follows, NULL stands for the function itself.
static inline const struct inlined_plan *inlined_shown(const struct inlined_plan *call)
{
    return call ? call->shown : NULL;
}

static inline uint32_t inlined_depth(const struct inlined_plan *call)
{
    return call ? call->depth : 0;
}

// The one of this depth, among a recorded call and its callers.
static inline const struct inlined_plan *inlined_outer(const struct inlined_plan *call,
                                                       uint32_t depth)
{
    while (call && call->depth > depth)
        call = call->caller;
    return call;
}

// The innermost recorded call that holds both.
const struct inlined_plan *inlined_common(const struct inlined_plan *a,
                                          const struct inlined_plan *b);

// Whether this call, or the function itself, gets a frame in the trace.
static inline bool inlined_is_recorded(const struct function_plan *function,
                                       const struct inlined_plan *call)
{
    return call || !function->is_hidden;
}

// The name of the real or inlined function that the site lies in.
static inline const char *site_function_name(const struct site *site)
{
    return site->inlined ? site->inlined->scope->inlined_name : site->function->debug->name;
}

// The place of an instruction as a trace sees it, as a site without flags or tables.
struct site site_at(const struct function_plan *function, uint64_t address);

// Moves a site out to the `call_place` of a call around it.
void site_move_to(struct site *site, const struct site *call_place);

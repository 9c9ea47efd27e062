#include "tracer/plan/placement/open_calls.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"

enum { LOOK_AHEAD = 48 }; // instructions

struct open_state {
    const struct inlined_plan *call;
    enum { UNREACHED, EXACTLY, AT_LEAST } state;
};

// Returns whether `known` has changed.
static bool merge(struct open_state *known, struct open_state added)
{
    struct open_state before = *known;
    if (before.state == UNREACHED)
        *known = added;
    else if (before.call != added.call || added.state == AT_LEAST)
        *known = (struct open_state){ inlined_common(before.call, added.call), AT_LEAST };
    return known->call != before.call || known->state != before.state;
}

// gcc marks where each inlined call begins. An unmarked statement of a call that is not open is
// therefore an instruction that was moved out of its call.
static bool is_stray(const struct waypoint *point)
{
    return point->is_unmarked && inlined_common(point->open, point->in) != point->in;
}

// One pass over the code. Returns whether another is needed.
static bool spread(const struct function_plan *function, waypoint_list *list,
                   struct open_state *states)
{
    bool again = false;
    size_t next = 0;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        struct open_state now = states[i];
        for (; next < list->count && list->items[next].instruction == i; next++) {
            struct waypoint *point = &list->items[next];
            point->open = now.call;
            point->is_exact = now.state == EXACTLY;
            if (point->kind != WAYPOINT_DROPPED && !is_stray(point))
                now = (struct open_state){ point->in, EXACTLY };
        }
        if (now.state == UNREACHED)
            continue;
        // What follows a call that never returns is reached by jumps alone, if any lead there.
        if (instruction_continues(at) && i + 1 < function->instruction_count &&
            !(function->marks[i + 1] & MARK_BRANCH_TARGET && callee_never_returns(function, at)))
            merge(&states[i + 1], now);
        const struct instruction *target =
            instruction_branches(at) ? code_instruction_at(function, at->target) : NULL;
        if (target && merge(&states[target - function->instructions], now))
            again |= target <= at;
    }
    return again;
}

static void find_open_states(const struct function_plan *function, waypoint_list *list)
{
    AUTO_FREE struct open_state *states =
        alloc_zeroed(function->instruction_count, sizeof(*states));
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (at->address == function->entry)
            states[i].state = EXACTLY;
        else if (function->marks[i] & MARK_WAY_IN && !(i && instruction_is_call(at - 1)) &&
                 (function->has_indirect_jump || !(function->marks[i] & MARK_BRANCH_TARGET)))
            states[i].state = AT_LEAST;
    }
    while (spread(function, list, states))
        continue;
}

static bool share_place(const struct waypoint *a, const struct waypoint *b)
{
    return a->in == b->in && a->line == b->line;
}

// Whether the code goes straight on to more of a call that this statement would end. A copy of the
// call's first statement is not that, but the next turn of an unrolled loop.
static bool interrupts_call(const struct function_plan *function, const struct waypoint *point,
                            const struct waypoint *end, const struct waypoint *const *firsts)
{
    uint32_t kept = inlined_depth(inlined_common(point->open, point->in));
    if (kept == inlined_depth(point->open))
        return false;
    const struct inlined_plan *ended = inlined_outer(point->open, kept + 1);
    for (size_t i = point->instruction, last = i + LOOK_AHEAD;
         i < MIN(last, function->instruction_count); i++) {
        for (; point < end && point->instruction == i; point++)
            if (inlined_outer(point->in, kept + 1) == ended)
                return !share_place(point, firsts[ended->scope->call->index]);
        const struct instruction *at = &function->instructions[i];
        if (at->flow != FLOW_NEXT && (at->flow != FLOW_BRANCH || at->target <= at->address))
            break;
    }
    return false;
}

static const struct waypoint *first_point_from(const waypoint_list *list, size_t instruction)
{
    const struct waypoint *first = list->items;
    for (size_t left = list->count; left; left /= 2) {
        if (first[left / 2].instruction < instruction) {
            first += left / 2 + 1;
            left--;
        }
    }
    return first;
}

// Whether on some way from this instruction the next point that gcc has marked continues `call`.
static bool leads_back_into(const struct function_plan *function, const waypoint_list *list,
                            size_t index, const struct inlined_plan *call, unsigned reach)
{
    const struct waypoint *point = first_point_from(list, index), *end = list->items + list->count;
    for (; reach && index < function->instruction_count; index++, reach--) {
        for (; point < end && point->instruction == index; point++)
            if (!point->is_unmarked)
                return inlined_outer(point->in, call->depth) == call &&
                       !(point->kind == WAYPOINT_BEGINS && point->in == call);
        const struct instruction *at = &function->instructions[index];
        const struct instruction *target =
            instruction_branches(at) ? code_instruction_at(function, at->target) : NULL;
        if (target && leads_back_into(function, list, (size_t)(target - function->instructions),
                                      call, reach / 2))
            return true;
        if (!instruction_continues(at))
            break;
    }
    return false;
}

static bool ends_call_early(const struct function_plan *function, const waypoint_list *list,
                            const struct waypoint *point)
{
    uint32_t kept = inlined_depth(inlined_common(point->open, point->in));
    return point->is_unmarked && kept < inlined_depth(point->open) &&
           leads_back_into(function, list, point->instruction + 1,
                           inlined_outer(point->open, kept + 1), LOOK_AHEAD);
}

// LLVM's statements, and gcc's unmarked ones, move with their instructions. One that lands in the
// middle of an inlined call would cut that call in two, so it is dropped.
static void drop_interruptions(const struct function_plan *function, waypoint_list *list)
{
    AUTO_FREE const struct waypoint **firsts =
        alloc_zeroed(function->body->inlined_count, sizeof(const struct waypoint *));
    vector_each(point, list)
        for (const struct inlined_plan *call = point->in; call && !firsts[call->scope->call->index];
             call = call->caller)
            firsts[call->scope->call->index] = point;
    bool has_dropped = false;
    vector_each(point, list) {
        if (has_dropped)
            point->open = point[-1].open;
        has_dropped = (point->is_unmarked || !function->body->is_from_gcc) &&
                      (interrupts_call(function, point, list->items + list->count, firsts) ||
                       ends_call_early(function, list, point));
        if (has_dropped)
            point->kind = WAYPOINT_DROPPED;
    }
}

void waypoints_follow_calls(const struct function_plan *function, waypoint_list *list)
{
    vector_each(point, list)
        point->is_exact = true;
    if (!function->inlined)
        return;
    find_open_states(function, list);
    if (!function->body->is_optimised)
        return;
    drop_interruptions(function, list);
    find_open_states(function, list);
    vector_each(point, list)
        if (is_stray(point))
            point->kind = WAYPOINT_DROPPED;
}

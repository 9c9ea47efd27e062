#include "tracer/plan/variables/unset.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/cpu/operands.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/frame/frame_use.h"
#include "tracer/plan/variables/initialised.h"
#include "tracer/plan/variables/visible.h"

// Up to 64 variables, followed through the function at once.
struct unset_flow {
    struct function_plan *function;
    const struct frame_slot *slots[MOST_UNSET_VARIABLES];
    uint32_t count;
    uint64_t *touched;   // by each instruction
    uint64_t *untouched; // on some way to each instruction
};

static bool can_be_unset(const struct function_plan *function, const struct frame_slot *slot)
{
    const struct frame_use *use = function->frame_use;
    const struct debug_type *type = slot->variable->type;
    if (slot->variable->is_parameter || (type->kind == DEBUG_STRUCT && !type->member_count))
        return false;
    uint64_t body_start = code_body_start(function);
    for (const struct frame_touch *at = use->touches; at < use->touches + use->touch_count; at++) {
        uint64_t address = function->instructions[at->instruction].address;
        if (address >= body_start)
            break;
        if (frame_touch_reaches(use, at, slot)) // no site in the prologue could report that write
            return false;
    }
    return true;
}

static void find_touches(struct unset_flow *search)
{
    const struct frame_use *use = search->function->frame_use;
    memset(search->touched, 0, search->function->instruction_count * sizeof(uint64_t));
    for (const struct frame_touch *at = use->touches; at < use->touches + use->touch_count; at++)
        for (uint32_t bit = 0; bit < search->count; bit++)
            if (frame_touch_reaches(use, at, search->slots[bit]))
                search->touched[at->instruction] |= 1ULL << bit;
}

static bool grow(uint64_t *set, uint64_t more)
{
    bool grows = more & ~*set;
    *set |= more;
    return grows;
}

// One pass in order of address. Returns whether an earlier instruction has to be looked at again.
static bool spread(struct unset_flow *search, uint64_t *leaving_unseen)
{
    const struct function_plan *function = search->function;
    bool again = false;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        search->untouched[i] |= is_reached_unseen(function, i) ? *leaving_unseen : 0;
        uint64_t after = search->untouched[i] & ~search->touched[i];
        if (instruction_continues(at) && i + 1 < function->instruction_count)
            search->untouched[i + 1] |= after;
        const struct instruction *target =
            after && instruction_branches(at) ? code_instruction_at(function, at->target) : NULL;
        if (target && grow(&search->untouched[target - function->instructions], after))
            again |= target <= at;
        if (instruction_is_call(at) || code_jumps_indirectly(function, at))
            again |= grow(leaving_unseen, after);
    }
    return again;
}

static void run_search(struct unset_flow *search)
{
    const struct function_plan *function = search->function;
    find_touches(search);
    memset(search->untouched, 0, function->instruction_count * sizeof(uint64_t));
    search->untouched[code_instruction_at(function, function->entry) - function->instructions] =
        UINT64_MAX >> (MOST_UNSET_VARIABLES - search->count);
    for (uint64_t leaving_unseen = 0; spread(search, &leaving_unseen);)
        continue;
}

static uint64_t shown_untouched(const struct unset_flow *search)
{
    const struct function_plan *function = search->function;
    visible_list visible = { 0 };
    uint64_t shown = 0;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        uint64_t open = search->untouched[i] & ~shown;
        if (!open || !(function->marks[i] & MARK_SITE) || at->flow == FLOW_RETURN)
            continue;
        visible_at(function, at->address, &visible);
        vector_each(listed, &visible)
            for (uint32_t bit = 0; bit < search->count; bit++)
                if (search->slots[bit]->variable == listed->variable)
                    shown |= open & 1ULL << bit;
    }
    vector_free(&visible);
    return shown;
}

// Most variables are initialised before any step shows them, and need no bit.
static void choose_variables(struct unset_flow *chosen)
{
    const struct frame_use *use = chosen->function->frame_use;
    struct unset_flow batch = *chosen;
    AUTO_FREE bool *is_set =
        use->slot_count > MOST_UNSET_VARIABLES ? initialised_find(chosen->function) : NULL;
    for (size_t next = 0; next < use->slot_count && chosen->count < MOST_UNSET_VARIABLES;) {
        for (batch.count = 0; next < use->slot_count && batch.count < MOST_UNSET_VARIABLES; next++)
            if (!(is_set && is_set[next]) && can_be_unset(chosen->function, &use->slots[next]))
                batch.slots[batch.count++] = &use->slots[next];
        if (!batch.count)
            break;
        run_search(&batch);
        uint64_t shown = shown_untouched(&batch);
        for (uint32_t bit = 0; bit < batch.count && chosen->count < MOST_UNSET_VARIABLES; bit++)
            if (shown >> bit & 1)
                chosen->slots[chosen->count++] = batch.slots[bit];
    }
}

// Jump tables are never parsed. But a case starts a statement, so it can only follow a jump, a
// store or another line.
static bool may_start_case(const struct function_plan *function, const struct instruction *at)
{
    struct operands before;
    return at[-1].flow != FLOW_NEXT || at[-1].is_padding ||
           !instruction_operands(at - 1, &before) || before.memory == MEMORY_WRITTEN ||
           !rows_share_line(code_row_at(function, at[-1].address),
                            code_row_at(function, at->address));
}

static bool continues_straight(const struct function_plan *function, size_t index)
{
    const struct instruction *at = &function->instructions[index];
    if (!index || function->marks[index] & (MARK_BRANCH_TARGET | MARK_SITE) ||
        is_reached_unseen(function, index) || instruction_end(at - 1) != at->address)
        return false;
    return (at[-1].flow == FLOW_NEXT || instruction_is_call(at - 1)) &&
           !(function->has_indirect_jump && may_start_case(function, at));
}

static void mark_silent_sites(const struct unset_flow *search, uint8_t *continues)
{
    struct function_plan *function = search->function;
    // The search misses cases that are also fallen into, and landing pads right behind a `throw`.
    bool search_is_whole = !function->has_indirect_jump && function->body->is_c;
    bool is_behind_site = false;
    for (size_t i = 0; i < function->instruction_count; i++) {
        continues[i] = continues_straight(function, i);
        is_behind_site = function->marks[i] & MARK_SITE || (is_behind_site && continues[i]);
        uint64_t newly_touched =
            search->touched[i] & (search_is_whole ? search->untouched[i] : UINT64_MAX);
        if (newly_touched && !is_behind_site) {
            function->marks[i] |= MARK_SITE;
            continues[i] = false;
            is_behind_site = true;
        }
    }
}

static struct unset_plan *keep_search(struct plan *plan, const struct unset_flow *search)
{
    size_t instructions = search->function->instruction_count;
    struct unset_plan *unset = ARENA_NEW(&plan->arena, struct unset_plan);
    *unset = (struct unset_plan){
        .variables = arena_zeroed(&plan->arena, search->count, sizeof(struct debug_variable *)),
        .count = search->count,
        .touched = arena_copy(&plan->arena, search->touched, instructions * sizeof(uint64_t)),
        .continues = arena_zeroed(&plan->arena, instructions, 1),
    };
    for (uint32_t bit = 0; bit < search->count; bit++) {
        const struct frame_slot *slot = search->slots[bit];
        unset->variables[bit] = slot->variable;
        if (slot_is_aggregate(slot) || frame_may_point_to(search->function, slot->variable))
            unset->with_garbage |= 1ULL << bit;
    }
    return unset;
}

void unset_plan_function(struct plan *plan, struct function_plan *function)
{
    if (!function->frame_use || plan->options.calls_only)
        return;
    AUTO_FREE uint64_t *sets = alloc_zeroed(2 * function->instruction_count, sizeof(*sets));
    struct unset_flow search = { .function = function,
                                 .touched = sets,
                                 .untouched = sets + function->instruction_count };
    choose_variables(&search);
    if (!search.count)
        return;
    run_search(&search);
    function->unset = keep_search(plan, &search);
    mark_silent_sites(&search, function->unset->continues);
}

uint64_t unset_bit_of(const struct function_plan *function, const struct debug_variable *variable)
{
    for (uint32_t bit = 0; function->unset && bit < function->unset->count; bit++)
        if (function->unset->variables[bit] == variable)
            return 1ULL << bit;
    return 0;
}

uint64_t unset_touched_behind(const struct site *site, uint64_t stop)
{
    const struct function_plan *function = site->function;
    if (!function->unset)
        return 0;
    size_t i = (size_t)(code_instruction_at(function, site->address) - function->instructions);
    uint64_t touched = 0;
    do {
        const struct instruction *at = &function->instructions[i];
        if (stop >= at->address && stop < instruction_end(at))
            break;
        touched |= function->unset->touched[i];
    } while (++i < function->instruction_count && function->unset->continues[i]);
    return touched;
}

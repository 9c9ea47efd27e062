#include "tracer/plan/variables/initialised.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/variables/visible.h"

// How many writes before a variable's first site are tried for its initialisation.
enum { LOOK_BACK = 64 };

// Instructions by index, from `first` up to, and without, `end`. Empty if `end` is 0.
struct instruction_range {
    uint32_t first, end;
};

static void extend(struct instruction_range *range, size_t index)
{
    *range = (struct instruction_range){ range->end ? range->first : (uint32_t)index,
                                         (uint32_t)index + 1 };
}

bool is_reached_unseen(const struct function_plan *function, size_t index)
{
    return function->marks[index] & MARK_WAY_IN && index &&
           !instruction_is_call(&function->instructions[index - 1]);
}

// For each slot, the sites that show it; for each instruction, the branches that lead to it.
static void list_ranges(const struct function_plan *function, struct instruction_range *shown,
                        struct instruction_range *sources)
{
    visible_list visible = { 0 };
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        const struct instruction *target =
            instruction_branches(at) ? code_instruction_at(function, at->target) : NULL;
        if (target)
            extend(&sources[target - function->instructions], i);
        if (!(function->marks[i] & MARK_SITE) || at->flow == FLOW_RETURN)
            continue;
        visible_at(function, at->address, &visible);
        vector_each(listed, &visible) {
            const struct frame_slot *slot = frame_slot_of(function->frame_use, listed->variable);
            if (slot)
                extend(&shown[slot - function->frame_use->slots], i);
        }
    }
    vector_free(&visible);
}

static const struct frame_touch *touch_before(const struct frame_use *use,
                                              const struct frame_slot *slot, uint32_t index)
{
    const struct frame_touch *touch = use->touches;
    for (size_t left = use->touch_count; left > 1; left -= left / 2)
        touch += touch[left / 2].instruction < index ? left / 2 : 0;
    size_t count =
        use->touch_count && touch->instruction < index ? (size_t)(touch - use->touches) + 1 : 0;
    for (size_t back = 0; back < MIN(count, LOOK_BACK); back++)
        if (frame_touch_reaches(use, touch - back, slot))
            return touch - back;
    return NULL;
}

// Whether every way to the instructions behind `start`, up to `end`, leads through `start`.
static bool leads_only_through(const struct function_plan *function,
                               const struct instruction_range *sources, uint32_t start,
                               uint32_t end)
{
    for (uint32_t i = start + 1; i < end; i++) {
        if (is_reached_unseen(function, i) ||
            function->instructions[i].address == function->entry ||
            (sources[i].end && sources[i].first < start))
            return false;
        end = MAX(end, sources[i].end);
    }
    return true;
}

bool *initialised_find(const struct function_plan *function)
{
    const struct frame_use *use = function->frame_use;
    AUTO_FREE struct instruction_range *shown = alloc_zeroed(use->slot_count + 1, sizeof(*shown));
    AUTO_FREE struct instruction_range *sources =
        alloc_zeroed(function->instruction_count, sizeof(*sources));
    bool *is_set = alloc_zeroed(use->slot_count + 1, sizeof(*is_set));
    list_ranges(function, shown, sources);
    for (size_t i = 0; i < use->slot_count; i++) {
        const struct frame_touch *touch = touch_before(use, &use->slots[i], shown[i].first);
        is_set[i] =
            !shown[i].end ||
            (touch && leads_only_through(function, sources, touch->instruction, shown[i].end));
    }
    return is_set;
}

#include "tracer/plan/memory/frame_use.h"

static bool starts_slot(const struct frame_use *use, struct frame_place place, bool of_aggregate)
{
    for (const struct frame_slot *slot = use->slots; slot < use->slots + use->slot_count; slot++)
        if (places_are_equal(slot->place, place) && (!of_aggregate || slot_is_aggregate(slot)))
            return true;
    return false;
}

bool frame_touch_reaches(const struct frame_use *use, const struct frame_touch *touch,
                         const struct frame_slot *slot)
{
    if (touch->reach == REACH_ANYTHING || slot_overlaps(slot, touch->place, touch->size))
        return true;
    if (!slot_is_aggregate(slot))
        return false;
    if (touch->reach == REACH_EXACT) // a pointer to its end leads back into it
        return touch->takes_address && places_are_equal(touch->place, slot_end(slot)) &&
               !starts_slot(use, touch->place, false);
    return touch->reach == REACH_AGGREGATES || !starts_slot(use, touch->place, true);
}

static const struct frame_slot *slot_of(const struct frame_use *use,
                                        const struct debug_variable *variable)
{
    for (size_t i = 0; use && i < use->slot_count; i++)
        if (use->slots[i].variable == variable)
            return &use->slots[i];
    return NULL;
}

static bool is_addressed(const struct frame_use *use, const struct frame_slot *slot)
{
    for (size_t i = 0; i < use->touch_count; i++)
        if (use->touches[i].takes_address && frame_touch_reaches(use, &use->touches[i], slot))
            return true;
    return false;
}

void frame_use_find(struct plan *plan, struct function_plan *function)
{
    frame_scan(plan, function);
    const struct frame_use *use = function->frame_use;
    for (size_t i = 0; use && i < use->slot_count; i++)
        use->slots[i].is_addressed = is_addressed(use, &use->slots[i]);
}

bool frame_is_private(const struct function_plan *function)
{
    const struct frame_use *use = function->frame_use;
    for (size_t i = 0; use && i < use->touch_count; i++)
        if (use->touches[i].takes_address)
            return false;
    return use && !use->has_other_pointers;
}

static bool is_in_slot(const struct frame_use *use, struct frame_place place)
{
    for (const struct frame_slot *slot = use->slots; slot < use->slots + use->slot_count; slot++)
        if (slot_overlaps(slot, place, 1))
            return true;
    return false;
}

bool frame_may_point_to_unnamed(const struct function_plan *function)
{
    const struct frame_use *use = function->frame_use;
    for (size_t i = 0; use && i < use->touch_count; i++)
        if (use->touches[i].takes_address &&
            (use->touches[i].reach != REACH_EXACT || !is_in_slot(use, use->touches[i].place)))
            return true;
    return !use || use->has_other_pointers;
}

// What has no name, such as a compound literal, has no slot either.
static bool may_address_unnamed(const struct frame_use *use, struct frame_place place)
{
    for (const struct frame_touch *at = use->touches; at < use->touches + use->touch_count; at++)
        if (at->takes_address &&
            (at->reach >= REACH_AGGREGATES || places_are_equal(at->place, place)))
            return true;
    return false;
}

bool frame_may_point_behind(const struct function_plan *function,
                            const struct debug_variable *variable)
{
    const struct frame_use *use = function->frame_use;
    const struct frame_slot *slot = slot_of(use, variable);
    if (!slot)
        return true;
    struct frame_place end = slot_end(slot);
    if (end.base == TABLE_CFA && end.offset > 0) // the caller's own may follow a stack argument
        return true;
    if (places_are_equal(end, use->canary))
        return false;
    for (const struct frame_slot *next = use->slots; next < use->slots + use->slot_count; next++)
        if (slot_overlaps(next, end, 1) && next->is_addressed)
            return true;
    return !starts_slot(use, end, false) && may_address_unnamed(use, end);
}

bool frame_may_point_to(const struct function_plan *function, const struct debug_variable *variable)
{
    const struct frame_slot *slot = slot_of(function->frame_use, variable);
    return !slot || slot->is_addressed;
}

#include "tracer/plan/frame/frame_use.h"

#include "base/alloc.h"

static int compare_places(struct frame_place a, struct frame_place b)
{
    return a.base != b.base ? COMPARE(a.base, b.base) : COMPARE(a.offset, b.offset);
}

// How many slots start below the place.
static size_t slots_below(const struct frame_use *use, struct frame_place place)
{
    size_t low = 0;
    for (size_t high = use->slot_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_places(use->by_place[middle]->place, place) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct slot_span frame_slots_near(const struct frame_use *use, struct frame_place place,
                                  uint64_t size)
{
    size_t end = slots_below(use, (struct frame_place){ place.base, place.offset + (int64_t)size }),
           first = end;
    while (first && compare_places(use->reaches[first - 1], place) > 0)
        first--;
    return (struct slot_span){ use->by_place + first, use->by_place + end };
}

static bool starts_slot(const struct frame_use *use, struct frame_place place, bool of_aggregate)
{
    for (size_t i = slots_below(use, place);
         i < use->slot_count && places_are_equal(use->by_place[i]->place, place); i++)
        if (!of_aggregate || slot_is_aggregate(use->by_place[i]))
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

static int compare_slot_places(const void *left, const void *right)
{
    return compare_places((*(struct frame_slot *const *)left)->place,
                          (*(struct frame_slot *const *)right)->place);
}

static int compare_slot_variables(const void *left, const void *right)
{
    return COMPARE((uintptr_t)(*(struct frame_slot *const *)left)->variable,
                   (uintptr_t)(*(struct frame_slot *const *)right)->variable);
}

static struct frame_slot **sorted_slots(struct plan *plan, const struct frame_use *use,
                                        int (*compare)(const void *, const void *))
{
    struct frame_slot **sorted = arena_zeroed(&plan->arena, use->slot_count + 1, sizeof(void *));
    for (size_t i = 0; i < use->slot_count; i++)
        sorted[i] = &use->slots[i];
    qsort(sorted, use->slot_count, sizeof(void *), compare);
    return sorted;
}

const struct frame_slot *frame_slot_of(const struct frame_use *use,
                                       const struct debug_variable *variable)
{
    const struct frame_slot *wanted = &(struct frame_slot){ .variable = variable };
    struct frame_slot **found = use ? bsearch(&wanted, use->by_variable, use->slot_count,
                                              sizeof(void *), compare_slot_variables)
                                    : NULL;
    return found ? *found : NULL;
}

// The instructions that take an address, so that a slot need look only at those near it.
struct address_touches {
    VECTOR(struct frame_touch) by_place;
    uint32_t widest;
    bool reach_anything, reach_aggregates, reach_unnamed;
};

static int compare_touches(const void *left, const void *right)
{
    return compare_places(((const struct frame_touch *)left)->place,
                          ((const struct frame_touch *)right)->place);
}

static struct address_touches find_address_touches(const struct frame_use *use)
{
    struct address_touches all = { 0 };
    for (const struct frame_touch *at = use->touches; at < use->touches + use->touch_count; at++) {
        if (!at->takes_address)
            continue;
        vector_push(&all.by_place, *at);
        all.widest = MAX(all.widest, at->size);
        all.reach_anything |= at->reach == REACH_ANYTHING;
        all.reach_unnamed |= at->reach >= REACH_AGGREGATES;
        all.reach_aggregates |= at->reach == REACH_AGGREGATES ||
                                (at->reach == REACH_INDEXED && !starts_slot(use, at->place, true));
    }
    vector_sort(&all.by_place, compare_touches);
    return all;
}

// The index of the first that is not below the place.
static size_t first_touch_from(const struct address_touches *taken, struct frame_place place)
{
    size_t low = 0;
    for (size_t high = taken->by_place.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_places(taken->by_place.items[middle].place, place) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_addressed(const struct frame_use *use, const struct address_touches *taken,
                         const struct frame_slot *slot)
{
    struct frame_place low = { slot->place.base, slot->place.offset - taken->widest };
    const struct frame_touch *all = taken->by_place.items;
    for (size_t i = first_touch_from(taken, low);
         i < taken->by_place.count && compare_places(all[i].place, slot_end(slot)) <= 0; i++)
        if (frame_touch_reaches(use, &all[i], slot))
            return true;
    return taken->reach_anything || (taken->reach_aggregates && slot_is_aggregate(slot));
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
static bool may_address_unnamed(const struct address_touches *taken, struct frame_place place)
{
    size_t first = first_touch_from(taken, place);
    return taken->reach_unnamed || (first < taken->by_place.count &&
                                    places_are_equal(taken->by_place.items[first].place, place));
}

static bool may_point_behind(const struct frame_use *use, const struct address_touches *taken,
                             const struct frame_slot *slot)
{
    struct frame_place end = slot_end(slot);
    if (end.base == TABLE_CFA && end.offset > 0) // the caller's own may follow a stack argument
        return true;
    if (places_are_equal(end, use->canary))
        return false;
    struct slot_span near = frame_slots_near(use, end, 1);
    for (struct frame_slot *const *next = near.first; next < near.end; next++)
        if (slot_overlaps(*next, end, 1) && (*next)->is_addressed)
            return true;
    return !starts_slot(use, end, false) && may_address_unnamed(taken, end);
}

void frame_use_find(struct plan *plan, struct function_plan *function)
{
    frame_scan(plan, function);
    struct frame_use *use = function->frame_use;
    if (!use)
        return;
    use->by_place = sorted_slots(plan, use, compare_slot_places);
    use->by_variable = sorted_slots(plan, use, compare_slot_variables);
    struct address_touches taken = find_address_touches(use);
    use->takes_addresses = taken.by_place.count;
    use->reaches = arena_zeroed(&plan->arena, use->slot_count + 1, sizeof(*use->reaches));
    struct frame_place reach = { 0, INT64_MIN };
    for (size_t i = 0; i < use->slot_count; i++) {
        struct frame_slot *slot = use->by_place[i];
        slot->is_addressed = is_addressed(use, &taken, slot);
        if (compare_places(slot_end(slot), reach) > 0)
            reach = slot_end(slot);
        use->reaches[i] = reach;
    }
    for (size_t i = 0; i < use->slot_count; i++)
        use->slots[i].may_point_behind = may_point_behind(use, &taken, &use->slots[i]);
    vector_free(&taken.by_place);
}

bool frame_is_private(const struct function_plan *function)
{
    const struct frame_use *use = function->frame_use;
    return use && !use->takes_addresses && !use->has_other_pointers;
}

bool frame_may_point_behind(const struct function_plan *function,
                            const struct debug_variable *variable)
{
    const struct frame_slot *slot = frame_slot_of(function->frame_use, variable);
    return !slot || slot->may_point_behind;
}

bool frame_may_point_to(const struct function_plan *function, const struct debug_variable *variable)
{
    const struct frame_slot *slot = frame_slot_of(function->frame_use, variable);
    return !slot || slot->is_addressed;
}

#include "values/shape/shape.h"

#include "base/alloc.h"

static uint32_t capped(uint64_t cost)
{
    return (uint32_t)MAX(1, MIN(cost, UINT32_MAX));
}

static void fill_members(struct shapes *shapes, struct shape *shape)
{
    const struct debug_type *type = shape->type;
    uint64_t cost = 0, dense_end = 0;
    shape->members = arena_zeroed(&shapes->arena, type->member_count, sizeof(struct shape *));
    for (size_t i = 0; i < type->member_count; i++) {
        shape->members[i] = shapes_add(shapes, type->members[i].type);
        uint64_t own = shape->members[i]->cost;
        cost = type->kind == DEBUG_VARIANT ? MAX(cost, own) : cost + own;
        const struct debug_member *member = &type->members[i];
        bool goes_on = member->offset == dense_end && !member->bit_size && !member->virtual_slot &&
                       shape->members[i]->is_dense;
        dense_end = goes_on ? dense_end + member->type->size : UINT64_MAX;
    }
    shape->is_dense =
        type->kind == DEBUG_STRUCT && dense_end == type->size && style_of(type) != VIEW_HIDDEN;
    shape->cost = capped(cost);
}

static void fill(struct shapes *shapes, struct shape *shape)
{
    struct debug_type *type = shape->type;
    shape->cost = 1;
    shape->is_text = style_of(type) == VIEW_TEXT;
    shape->is_number = type->kind >= DEBUG_SIGNED && type->kind <= DEBUG_ENUM;
    shape->is_dense =
        shape->is_number || (type->kind == DEBUG_POINTER && style_of(type) != VIEW_DYN);
    if (type_has_members(type)) {
        fill_members(shapes, shape);
    } else if (type->kind == DEBUG_ARRAY) {
        shape->element = shapes_add(shapes, type->element);
        shape->is_text = type->element->kind == DEBUG_CHAR && !type->is_vector;
        shape->is_dynamic = type->length != LENGTH_FIXED || shape->element->is_dynamic;
        shape->is_dense = !shape->is_text && !shape->is_dynamic && shape->element->is_dense;
        if (!shape->is_text && !shape->is_dynamic)
            shape->cost = capped((uint64_t)capped(type->count) * shape->element->cost);
    } else if (type->kind == DEBUG_COMPLEX) {
        shape->element = shapes_add(shapes, type->element);
    }
}

// A copy of a view under the name of a typedef.
static struct debug_type *view_renamed(struct arena *arena, struct debug_type *view,
                                       const struct debug_type *alias)
{
    struct view *copy = arena_copy(arena, view, sizeof(*copy));
    copy->type.name = alias->name;
    copy->type.is_const = alias->is_const;
    return &copy->type;
}

struct shape *shapes_add(struct shapes *shapes, struct debug_type *type)
{
    struct shape *shape = map_get(&shapes->by_type, (uintptr_t)type);
    if (shape)
        return shape;
    shape = ARENA_NEW(&shapes->arena, struct shape);
    map_put(&shapes->by_type, (uintptr_t)type, shape);
    if (type->plain == type) {
        shape->type = shapes->source.view ? shapes->source.view(&shapes->arena, type) : type;
        shape->plain = shape;
        fill(shapes, shape);
    } else {
        *shape = *shapes_add(shapes, type->plain);
        bool is_renamed = shape->type->is_view && shapes->source.view;
        shape->type = is_renamed ? view_renamed(&shapes->arena, shape->type, type) : type;
        shape->layout = NULL;
    }
    shape->index = (uint32_t)shapes->by_index.count;
    vector_push(&shapes->by_index, shape);
    return shape;
}

struct shape *shape_target(struct shapes *shapes, struct shape *pointer)
{
    if (!pointer->target && pointer->type->kind == DEBUG_CONTAINER) {
        pointer->target = shapes_add(shapes, pointer->type->element);
    } else if (!pointer->target) {
        pointer->target = shapes_add(shapes, shapes->source.target(pointer->type));
        pointer->is_text = pointer->target->type->kind == DEBUG_CHAR &&
                           !(pointer->type->points_to_one && !pointer->type->is_view);
    }
    return pointer->target;
}

uint64_t shape_elements_shown(const struct shape *array, uint32_t budget)
{
    if (array->cost <= budget && array->cost < UINT32_MAX)
        return array->type->count;
    return MIN(array->type->count, MAX(1, budget / array->element->cost));
}

static uint64_t cost_at_level(const struct shape *shape, uint32_t level)
{
    uint64_t cost = 0;
    for (size_t i = 0; i < shape->type->member_count; i++)
        cost += MIN(shape->members[i]->cost, level);
    return cost;
}

struct budget_split budget_split_begin(const struct shape *shape, uint32_t budget)
{
    if (shape->cost <= budget)
        return (struct budget_split){ budget, 0 };
    uint32_t low = 0, high = budget;
    while (low < high) {
        uint32_t middle = high - (high - low) / 2;
        if (cost_at_level(shape, middle) <= budget)
            low = middle;
        else
            high = middle - 1;
    }
    return (struct budget_split){ low, budget - (uint32_t)cost_at_level(shape, low) };
}

uint64_t deal_least_budget(const struct shape *shape, size_t index, uint64_t share)
{
    uint64_t budget = cost_at_level(shape, (uint32_t)MIN(share, UINT32_MAX) - 1) + 1;
    for (size_t i = 0; i < index; i++)
        budget += shape->members[i]->cost >= share;
    return budget;
}

#include "values/shape/shown.h"

#include "base/alloc.h"

#include <string.h>

struct visit {
    const struct shapes *shapes;
    const struct layout *layout;
    const uint8_t *packed;
    const struct shown_visitor *visitor;
};

static const uint8_t *bytes_at(const struct visit *visit, uint64_t offset, uint64_t size)
{
    int64_t at = size ? layout_packed_at(visit->layout, offset, size) : -1;
    return at < 0 ? NULL : visit->packed + at;
}

static const uint8_t *show(const struct visit *visit, uint64_t offset, uint64_t size)
{
    const uint8_t *bytes = bytes_at(visit, offset, size);
    if (bytes)
        visit->visitor->show(visit->visitor->context, offset, bytes, size);
    return bytes;
}

void shown_visit_text(const struct shapes *shapes, uint64_t offset, const uint8_t *bytes,
                      uint64_t size, const struct shown_visitor *visitor)
{
    uint64_t most = shapes->limits.text, length = strnlen((const char *)bytes, size);
    uint64_t shown = length > most ? most : MIN(length + 1, size);
    if (shown)
        visitor->show(visitor->context, offset, bytes, shown);
    if (length > most)
        visitor->withhold(visitor->context, offset + most);
}

static void visit_part(const struct visit *visit, const struct shape *shape, uint64_t offset,
                       uint32_t budget);

static void visit_members(const struct visit *visit, const struct shape *shape, uint64_t offset,
                          uint32_t budget)
{
    struct budget_split split = budget_split_begin(shape, budget);
    for (size_t i = 0; i < shape->type->member_count; i++) {
        const struct debug_member *member = &shape->type->members[i];
        uint32_t share = budget_split_next(&split, shape->members[i]);
        if (share && member->virtual_slot) // the vtable tells where it is
            show(visit, offset, sizeof(uint64_t));
        else if (share && member->bit_size)
            show(visit, offset + member->offset, member_bit_bytes(member));
        else if (share)
            visit_part(visit, shape->members[i], offset + member->offset, share);
    }
}

static void visit_variant(const struct visit *visit, const struct shape *shape, uint64_t offset,
                          uint32_t budget)
{
    const struct debug_member *tag = shape->type->tag;
    const uint8_t *bytes = tag ? show(visit, offset + tag->offset, tag->type->size) : visit->packed;
    const struct debug_member *variant = bytes ? variant_for(shape->type, bytes) : NULL;
    if (variant)
        visit_part(visit, shape->members[variant - shape->type->members], offset + variant->offset,
                   budget);
}

static void visit_array(const struct visit *visit, const struct shape *shape, uint64_t offset,
                        uint32_t budget)
{
    if (shape->is_text) {
        uint64_t size = layout_leaf_size(visit->shapes, shape);
        const uint8_t *bytes = bytes_at(visit, offset, size);
        if (bytes && style_of(shape->type) == VIEW_TEXT) // it does not end at a NUL
            show(visit, offset, MIN(size, visit->shapes->limits.text));
        else if (bytes)
            shown_visit_text(visit->shapes, offset, bytes, size, visit->visitor);
        return;
    }
    uint64_t shown = shape_is_dynamic(shape) ? 0 : shape_elements_shown(shape, budget);
    for (uint64_t i = 0; i < shown; i++)
        visit_part(visit, shape->element, offset + i * shape->element->type->size, budget);
}

static void visit_part(const struct visit *visit, const struct shape *shape, uint64_t offset,
                       uint32_t budget)
{
    const struct debug_type *type = shape->type;
    if (style_of(type) == VIEW_HIDDEN || !budget)
        return;
    if (shape->is_dense && shape->cost <= budget && show(visit, offset, type->size))
        return;
    if (type->kind == DEBUG_VARIANT)
        visit_variant(visit, shape, offset, budget);
    else if (type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION)
        visit_members(visit, shape, offset, budget);
    else if (type->kind == DEBUG_ARRAY)
        visit_array(visit, shape, offset, budget);
    else if (type->kind == DEBUG_CONTAINER)
        for (size_t i = 0; i < COUNT_OF(view_of(type)->container.at); i++)
            show(visit, offset + view_of(type)->container.at[i], sizeof(uint64_t));
    else if (style_of(type) == VIEW_DYN)
        show(visit, offset, 2 * sizeof(uint64_t));
}

void shown_visit(const struct shapes *shapes, const struct shape *shape, const uint8_t *packed,
                 uint32_t budget, const struct shown_visitor *visitor)
{
    struct visit visit = { shapes, shape->plain->layout, packed, visitor };
    visit_part(&visit, shape, 0, MIN(budget, shapes->limits.elements));
}

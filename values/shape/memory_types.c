#include "values/shape/memory_types.h"

#include "base/alloc.h"

static uint32_t mixed(uint32_t hash, uint64_t number)
{
    return (uint32_t)((hash + number) * 0x9e3779b97f4a7c15 >> 32);
}

static bool is_compound(const struct debug_type *type)
{
    return type_has_members(type) || type->kind == DEBUG_CONTAINER;
}

// Programs mix signed with unsigned, and one sort of pointer with another.
static uint32_t identity_of(const struct debug_type *type)
{
    uint32_t hash = mixed(0, type->size);
    if (type->kind == DEBUG_ARRAY)
        return mixed(hash, identity_of(type->element->plain));
    if (type->kind == DEBUG_SIGNED || type->kind == DEBUG_CHAR || type->kind == DEBUG_ENUM)
        return mixed(hash, DEBUG_UNSIGNED);
    if (is_compound(type))
        for (const char *at = type->name; *at; at++)
            hash = mixed(hash, (uint8_t)*at);
    return mixed(hash, is_compound(type) ? DEBUG_STRUCT : type->kind);
}

const struct debug_member *flexible_member(const struct debug_type *type)
{
    const struct debug_member *last = type->kind == DEBUG_STRUCT && type->member_count
                                          ? &type->members[type->member_count - 1]
                                          : NULL;
    bool is_flexible = last && !type->is_rust && !type->is_view &&
                       last->type->kind == DEBUG_ARRAY && last->type->element->size &&
                       last->type->length != LENGTH_COMPUTED && !last->type->size;
    return is_flexible ? last : NULL;
}

// Before C99, such a member was declared with one element.
static const struct debug_member *open_member(const struct debug_type *type)
{
    if (type->kind != DEBUG_STRUCT || type->member_count < 2 || type->is_rust)
        return flexible_member(type);
    const struct debug_member *last = &type->members[type->member_count - 1];
    return last->type->kind == DEBUG_ARRAY && last->type->count == 1 ? last : flexible_member(type);
}

static bool holds_array(const struct shapes *shapes, table_ref type)
{
    return type && ((const struct table_type *)table_get(shapes->tables, type))->part_count;
}

static void add_parts(struct shapes *shapes, const struct shape *shape, struct table_type *table)
{
    const struct debug_type *type = shape->type;
    const struct debug_member *open = open_member(type);
    VECTOR(struct table_part) parts = { 0 };
    if (type->kind == DEBUG_ARRAY) {
        table->first = shape_memory_type(shapes, shape->element);
        vector_push(&parts, (struct table_part){ 0, type->count, table->first });
    }
    for (size_t i = 0; i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        if (member->virtual_slot)
            continue;
        table_ref own = shape_memory_type(shapes, shape->members[i]);
        table->first = i || member->offset ? table->first : own;
        if (member == open)
            vector_push(&parts, (struct table_part){
                                    member->offset, TABLE_UNBOUNDED,
                                    shape_memory_type(shapes, shape->members[i]->element) });
        else if (holds_array(shapes, own))
            vector_push(&parts, (struct table_part){ member->offset, 1, own });
    }
    table->is_flexible = open;
    table->parts = table_add(shapes->tables, parts.items, parts.count * sizeof(*parts.items));
    table->part_count = (uint32_t)parts.count;
    vector_free(&parts);
}

table_ref shape_memory_type(struct shapes *shapes, struct shape *shape)
{
    shape = shape->plain;
    const struct debug_type *type = shape->type;
    if (shape->memory_type)
        return shape->memory_type;
    struct table_type table = { .identity = identity_of(type),
                                .size = type->size,
                                .shape = shape->index,
                                .is_scalar = !is_compound(type) && type->kind != DEBUG_ARRAY };
    if (!table.is_scalar)
        add_parts(shapes, shape, &table);
    return shape->memory_type = table_add_checked(shapes->tables, &table, sizeof(table));
}

struct shape *shape_pointer_at(struct shape *shape, uint64_t offset)
{
    const struct debug_type *type = shape->type;
    if (type->kind == DEBUG_ARRAY && type->element->size)
        return shape_pointer_at(shape->element, offset % type->element->size);
    for (size_t i = 0; type->kind == DEBUG_STRUCT && i < type->member_count; i++)
        if (offset - type->members[i].offset < type->members[i].type->size &&
            !type->members[i].virtual_slot)
            return shape_pointer_at(shape->members[i], offset - type->members[i].offset);
    return type->kind == DEBUG_POINTER && !offset ? shape : NULL;
}

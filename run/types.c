#include "run/types.h"

#include "base/alloc.h"
#include "log/format.h"
#include "values/walk/collection.h"

enum { LARGEST_LEAF = 1 << 16 };

#define LARGEST_TYPE ((uint64_t)1 << 60)

const char *take_text(struct cursor *cursor, const text_list *texts, bool is_needed)
{
    uint64_t number = take_up_to(cursor, texts->count);
    if (!number && is_needed)
        cursor_fail(cursor);
    return number ? texts->items[number - 1] : is_needed ? "" : NULL;
}

static struct debug_type *unknown_type(struct stored_types *types)
{
    if (!types->unknown) {
        types->unknown = &ARENA_NEW(types->arena, struct stored_type)->view.type;
        *types->unknown = (struct debug_type){ DEBUG_OPAQUE, "?", .plain = types->unknown };
    }
    return types->unknown;
}

struct debug_type *take_type(struct stored_types *types, struct cursor *cursor)
{
    uint64_t number = take_number(cursor);
    if (number < types->by_number.count)
        return &types->by_number.items[number]->view.type;
    cursor_fail(cursor);
    return unknown_type(types);
}

struct debug_type *stored_type_target(struct debug_type *pointer)
{
    return pointer->element;
}

// Reads the number of a type that `whole` holds.
static struct debug_type *take_inner(struct stored_types *types, struct cursor *record,
                                     struct stored_type *whole)
{
    const struct stored_type *inner = (const struct stored_type *)take_type(types, record);
    whole->depth = MAX(whole->depth, inner->depth + 1);
    whole->parts = MIN(whole->parts + inner->parts + 1, MOST_TYPE_PARTS + 1);
    return (struct debug_type *)&inner->view.type;
}

static void take_member(struct stored_types *types, struct cursor *record,
                        struct stored_type *whole, struct debug_member *member)
{
    member->name = take_text(record, types->texts, false);
    member->type = take_inner(types, record, whole);
    member->offset = take_up_to(record, LARGEST_TYPE);
    member->bit_offset = (uint8_t)take_up_to(record, 7);
    member->bit_size = (uint8_t)take_up_to(record, UINT8_MAX);
    member->virtual_slot = (uint32_t)take_up_to(record, UINT32_MAX);
    uint64_t flags = take_number(record);
    member->is_base = flags & MEMBER_IS_BASE;
    member->has_tag = flags & MEMBER_HAS_TAG;
    member->tag = take_number(record);
}

static void take_members(struct stored_types *types, struct cursor *record,
                         struct stored_type *whole)
{
    struct debug_type *type = &whole->view.type;
    type->member_count = take_count(record);
    struct debug_member *members =
        arena_zeroed(types->arena, type->member_count + 1, sizeof(*members));
    type->members = members;
    for (size_t i = 0; i < type->member_count; i++)
        take_member(types, record, whole, &members[i]);
    if (type->kind == DEBUG_VARIANT && take_number(record)) {
        take_member(types, record, whole, &members[type->member_count]);
        type->tag = &members[type->member_count];
    }
}

static void take_enumerators(struct stored_types *types, struct cursor *record,
                             struct debug_type *type)
{
    type->enumerator_count = take_count(record);
    struct debug_enumerator *list =
        arena_zeroed(types->arena, type->enumerator_count, sizeof(*list));
    type->enumerators = list;
    for (size_t i = 0; i < type->enumerator_count; i++) {
        list[i].name = take_text(record, types->texts, true);
        list[i].value = take_number(record);
    }
}

static void take_container(struct cursor *record, struct table_container *container)
{
    container->kind = (uint8_t)take_up_to(record, CONTAINER_POSITION);
    for (size_t i = 0; i < COUNT_OF(container->at); i++)
        container->at[i] = (uint16_t)take_up_to(record, UINT16_MAX);
    for (size_t i = 0; i < COUNT_OF(container->node); i++)
        container->node[i] = (uint32_t)take_up_to(record, UINT32_MAX);
    container->element_offset = (uint32_t)take_up_to(record, UINT32_MAX);
    container->stride = (uint32_t)take_up_to(record, UINT32_MAX);
    container->value_size = (uint32_t)take_up_to(record, UINT32_MAX);
    container->value_offset = (uint32_t)take_up_to(record, UINT32_MAX);
}

static void take_parts(struct stored_types *types, struct cursor *record,
                       struct stored_type *stored)
{
    struct debug_type *type = &stored->view.type;
    if (type->kind == DEBUG_ARRAY || type->kind == DEBUG_COMPLEX)
        type->element = take_inner(types, record, stored);
    else if (type->kind == DEBUG_POINTER || type->kind == DEBUG_CONTAINER)
        type->element = unknown_type(types);
    if (type->kind == DEBUG_ARRAY) {
        type->length = (enum array_length)take_up_to(record, LENGTH_COMPUTED);
        type->count = take_number(record);
    } else if (type->kind == DEBUG_ENUM) {
        take_enumerators(types, record, type);
    } else if (type->kind == DEBUG_CONTAINER) {
        take_container(record, &stored->view.container);
    } else if (type_has_members(type)) {
        take_members(types, record, stored);
    }
}

static bool member_fits(const struct debug_type *type, const struct debug_member *member)
{
    uint64_t size = member->bit_size ? member_bit_bytes(member) : member->type->size;
    return member->virtual_slot || member->offset + size <= type->size;
}

static bool members_make_sense(const struct debug_type *type)
{
    for (size_t i = 0; i < type->member_count; i++)
        if (!member_fits(type, &type->members[i]) ||
            (type->kind == DEBUG_VARIANT && !type->members[i].name))
            return false;
    const struct debug_member *tag = type->tag;
    return !tag || (tag->type->size && !tag->virtual_slot && !tag->bit_offset &&
                    tag->offset + tag->type->size <= type->size);
}

static bool container_makes_sense(const struct view *view)
{
    const struct table_container *container = &view->container;
    for (size_t i = 0; i < COUNT_OF(container->at); i++)
        if (container->at[i] + sizeof(uint64_t) > view->type.size)
            return false;
    return view->type.is_view &&
           (container->kind != CONTAINER_B_TREE ||
            (container->stride <= MOST_ELEMENT_BYTES &&
             (uint64_t)container->value_offset + container->value_size <= MOST_ELEMENT_BYTES));
}

static bool style_makes_sense(const struct debug_type *type)
{
    switch (style_of(type)) {
    case VIEW_WRAPPER:
        return type->kind == DEBUG_STRUCT && type->member_count == 1;
    case VIEW_TEXT:
        return type->kind == DEBUG_CONTAINER ||
               (type->kind == DEBUG_ARRAY && type->element->kind == DEBUG_CHAR);
    case VIEW_WIDE_TEXT:
    case VIEW_POSITION:
        return type->kind == DEBUG_CONTAINER;
    case VIEW_BITS:
    case VIEW_MUTEX:
    case VIEW_CALLABLE:
    case VIEW_ANY:
        return type->kind == DEBUG_STRUCT && type->member_count;
    default:
        return true;
    }
}

static bool makes_sense(const struct stored_type *stored)
{
    const struct debug_type *type = &stored->view.type;
    uint64_t size;
    if (stored->depth > DEEPEST_TYPE || stored->parts > MOST_TYPE_PARTS || !style_makes_sense(type))
        return false;
    if (type_has_members(type))
        return members_make_sense(type);
    if (type->kind == DEBUG_ARRAY)
        return !__builtin_mul_overflow(type->count, type->element->size, &size) &&
               size <= type->size;
    if (type->kind == DEBUG_CHAR)
        return type->size == 1;
    if (type->kind == DEBUG_COMPLEX)
        return 2 * type->element->size == type->size && type->size <= LARGEST_LEAF;
    if (type->kind == DEBUG_CONTAINER && !container_makes_sense(&stored->view))
        return false;
    return type->kind == DEBUG_OPAQUE || type->size <= LARGEST_LEAF;
}

void types_take_type(struct stored_types *types, struct cursor *record)
{
    struct stored_type *stored = ARENA_NEW(types->arena, struct stored_type);
    struct debug_type *type = &stored->view.type;
    type->plain = type;
    type->name = take_text(record, types->texts, true);
    uint64_t flags = take_number(record);
    type->is_const = flags & TYPE_IS_CONST;
    type->is_signed = flags & TYPE_IS_SIGNED;
    type->is_vector = flags & TYPE_IS_VECTOR;
    type->is_polymorphic = flags & TYPE_IS_POLYMORPHIC;
    type->is_rust = flags & TYPE_IS_RUST;
    type->is_view = flags & TYPE_IS_VIEW;
    type->is_unicode = flags & TYPE_IS_UNICODE;
    type->points_to_one = flags & TYPE_POINTS_TO_ONE;
    type->is_big_endian = flags & TYPE_IS_BIG_ENDIAN;
    type->kind = (enum debug_type_kind)take_up_to(record, DEBUG_OPAQUE);
    stored->view.style = (enum view_style)take_up_to(record, VIEW_ANY);
    type->size = take_up_to(record, LARGEST_TYPE);
    take_parts(types, record, stored);
    // Debug information can be nonsense too, and that must not cost a run its log.
    if (!makes_sense(stored))
        *stored = (struct stored_type){ .view.type = { DEBUG_OPAQUE, type->name, type,
                                                       .size = type->size } };
    vector_push(&types->by_number, stored);
}

void types_take_alias(struct stored_types *types, struct cursor *record)
{
    const char *name = take_text(record, types->texts, true);
    bool is_const = take_number(record) & TYPE_IS_CONST;
    struct stored_type *alias = arena_copy(types->arena, take_type(types, record), sizeof(*alias));
    alias->view.type.name = name;
    alias->view.type.is_const = is_const;
    vector_push(&types->by_number, alias);
}

void types_take_target(struct stored_types *types, struct cursor *record)
{
    struct debug_type *pointer = take_type(types, record), *target = take_type(types, record);
    if (pointer->kind == DEBUG_POINTER || pointer->kind == DEBUG_CONTAINER)
        pointer->element = target;
}

void types_free(struct stored_types *types)
{
    vector_free(&types->by_number);
}

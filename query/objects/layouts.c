#include "query/objects/layouts.h"

#include "base/alloc.h"
#include "values/shape/memory_types.h"

enum { MANY_CELLS = 1 << 14, MOST_CELLS_OF_A_TYPE = 1 << 20, MOST_MEMBER_CELLS = 4 * MANY_CELLS };

struct debug_type *type_unwrapped(struct debug_type *type)
{
    while (style_of(type) == VIEW_WRAPPER && type->member_count)
        type = type->members->type;
    return type;
}

static struct shape *shape_of(struct cell_layouts *self, struct debug_type *type)
{
    const struct stored_variable object = { .spec.index = LOOSE_VARIABLE, .type = type };
    return walks_spec(self->walks, &object)->shape;
}

static struct cell_layout *add(struct cell_layouts *self, const struct type *type, uint64_t size)
{
    struct cell_layout *layout = ARENA_NEW(&self->arena, struct cell_layout);
    layout->base = (struct object_layout){ self->count++, type, size, .cell_count = 1 };
    return layout;
}

static void set_elements(const struct cell_layouts *self, struct cell_layout *layout,
                         const struct cell_layout *element, uint64_t length, bool has_many)
{
    uint32_t shown = self->walks->limits.elements, cells = element->base.cell_count;
    uint32_t most = has_many ? MAX(shown, MANY_CELLS) : shown;
    layout->base.element = &element->base;
    layout->base.length = length;
    layout->base.kept = (uint32_t)MIN(length, MAX(most / cells, 1));
    layout->base.cell_count = layout->base.kept * cells;
}

static struct cell_layout *layout_of(struct cell_layouts *self, struct debug_type *type,
                                     bool has_many);

static bool has_plain_members(const struct debug_type *type, const struct type *shown)
{
    if (type->kind != DEBUG_STRUCT || !type->member_count ||
        shown->field_count != type->member_count || style_of(type) == VIEW_HIDDEN)
        return false;
    for (size_t i = 0; i < type->member_count; i++)
        if (type->members[i].bit_size || type->members[i].virtual_slot)
            return false;
    return true;
}

static bool set_members(struct cell_layouts *self, struct cell_layout *layout,
                        const struct debug_type *type, bool has_many)
{
    const struct object_layout **members =
        arena_alloc(&self->arena, type->member_count * sizeof(void *));
    uint64_t cells = 0;
    for (size_t i = 0; i < type->member_count; i++) {
        members[i] = &layout_of(self, type->members[i].type, has_many)->base;
        cells += members[i]->cell_count;
    }
    if (cells > MOST_MEMBER_CELLS)
        return false;
    layout->base.members = members;
    layout->base.cell_count = (uint32_t)cells;
    return true;
}

static enum cell_kind divide(struct cell_layouts *self, struct cell_layout *layout, bool has_many)
{
    struct debug_type *type = layout->type;
    const struct type *shown = layout->base.type;
    while (style_of(type) == VIEW_WRAPPER && type->member_count && !type->members->offset)
        type = type->members->type;
    if (style_of(type) == VIEW_WRAPPER)
        return CELL_OTHER;
    if (type->kind == DEBUG_STRUCT && flexible_member(type))
        return CELL_TAILED;
    if (shown->kind == TYPE_ARRAY && type->size && type->element->size) {
        set_elements(self, layout, layout_of(self, type->element, has_many), type->count, has_many);
        return CELL_NONE;
    }
    if (has_plain_members(type, shown) && set_members(self, layout, type, has_many))
        return CELL_NONE;
    if (shown->kind == TYPE_POINTER)
        return CELL_POINTER;
    return shape_of(self, type)->is_number ? CELL_NUMBER : CELL_OTHER;
}

static struct cell_layout *layout_of(struct cell_layouts *self, struct debug_type *type,
                                     bool has_many)
{
    struct cell_layout *layout = map_get(&self->by_type[has_many], (uintptr_t)type);
    if (layout)
        return layout;
    struct shape *shape = shape_of(self, type);
    layout = add(self, type_of(&self->walks->types, shape), type->size);
    layout->type = type;
    layout->kind = divide(self, layout, has_many);
    map_put(&self->by_type[has_many], (uintptr_t)type, layout);
    return layout;
}

static struct cell_layout *run_of(struct cell_layouts *self, struct debug_type *type,
                                  uint64_t length, bool has_many)
{
    const uint64_t key[] = { (uintptr_t)type, length, has_many };
    void **known = text_map_slot(&self->runs, key, sizeof(key));
    if (!*known) {
        struct shape *shape = shape_of(self, type);
        *known = add(self, type_table_run(&self->walks->types, shape), length * type->size);
        set_elements(self, *known, layout_of(self, type, has_many), length, has_many);
    }
    return *known;
}

const struct cell_layout *layouts_for_object(struct cell_layouts *self, struct debug_type *type,
                                             uint64_t length)
{
    struct cell_layout *usual = layout_of(self, type, true);
    bool has_many = usual->cells_made < MOST_CELLS_OF_A_TYPE;
    const struct cell_layout *layout = length     ? run_of(self, type, length, has_many)
                                       : has_many ? usual
                                                  : layout_of(self, type, false);
    usual->cells_made += layout->base.cell_count;
    return layout;
}

const struct cell_layout *layouts_for_one_cell(struct cell_layouts *self)
{
    struct cell_layout *layout = map_get(&self->by_type[0], 0);
    if (!layout) {
        layout = add(self, NULL, 0);
        layout->kind = CELL_OTHER;
        map_put(&self->by_type[0], 0, layout);
    }
    return layout;
}

// Each source file has types of its own, so they are compared by what they are.
static bool are_alike(const struct debug_type *a, const struct debug_type *b)
{
    if (a->plain == b->plain)
        return true;
    if (a->kind != b->kind || a->size != b->size)
        return false;
    if (a->kind == DEBUG_ARRAY)
        return are_alike(a->element, b->element);
    return a->kind < DEBUG_COMPLEX || a->kind == DEBUG_POINTER ||
           strcmp(a->plain->name, b->plain->name) == 0;
}

// Takes the last member that holds the offset, since an empty base shares its place with the next.
static const struct cell_layout *member_at(const struct cell_layout *layout, uint64_t *offset)
{
    for (uint32_t i = layout_member_count(layout); i-- > 0;) {
        uint64_t within = *offset - layout->base.type->fields[i].offset;
        if (within < layout_member(layout, i)->base.size) {
            *offset = within;
            return layout_member(layout, i);
        }
    }
    return NULL;
}

bool layout_has_part(const struct cell_layout *layout, uint64_t offset,
                     const struct debug_type *type, uint32_t *depth, uint64_t *room)
{
    *room = 1;
    for (*depth = 0; layout; ++*depth) {
        if (!offset && layout->type && are_alike(layout->type, type))
            return true;
        const struct cell_layout *element = layout_element(layout);
        if (element && offset / element->base.size >= layout->base.kept)
            return false;
        *room = element ? layout->base.length - offset / element->base.size : 1;
        offset = element ? offset % element->base.size : offset;
        layout = element ? element : member_at(layout, &offset);
    }
    return false;
}

struct debug_type *layouts_origin(struct cell_layouts *self, const struct walks *walks,
                                  const struct type *type)
{
    struct debug_type *origin = type ? map_get(&self->origins, type->index) : NULL;
    for (size_t i = walks->types.by_shape.count; type && !origin && i-- > 0;) {
        if (walks->types.by_shape.items[i] == type) {
            origin = shapes_at(&walks->shapes, i)->type;
            map_put(&self->origins, type->index, origin);
        }
    }
    return origin;
}

void layouts_free(struct cell_layouts *self)
{
    map_free(&self->by_type[0]);
    map_free(&self->by_type[1]);
    map_free(&self->origins);
    text_map_free(&self->runs);
    arena_free(&self->arena);
}

#include "run/objects.h"

#include "values/types/view.h"

#include <string.h>

static struct run_object unwrapped(struct run_object object)
{
    while (style_of(object.type) == VIEW_WRAPPER && object.type->member_count)
        object = (struct run_object){ object.type->members->type,
                                      object.address + object.type->members->offset };
    return object;
}

bool object_points(struct run_object object)
{
    return unwrapped(object).type->kind == DEBUG_POINTER;
}

bool object_take_member(struct run_object *object, const char *name)
{
    struct run_object whole = unwrapped(*object);
    if (whole.type->kind != DEBUG_STRUCT && whole.type->kind != DEBUG_UNION)
        return false;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < whole.type->member_count; i++) {
            const struct debug_member *member = &whole.type->members[i];
            struct run_object part = { member->type, whole.address + member->offset };
            if (member->bit_size || member->virtual_slot)
                continue;
            if (pass ? (!member->name || member->is_base) && object_take_member(&part, name)
                     : member->name && strcmp(member->name, name) == 0) {
                *object = part;
                return true;
            }
        }
    }
    return false;
}

static bool read_word(struct variables *variables, uint64_t address, uint64_t *word)
{
    return variables_certainty(variables, address, sizeof(*word)) == BYTES_CERTAIN &&
           run_memory_read(&variables->replay->memory, address, word, sizeof(*word));
}

// Elements in a row.
struct row {
    struct debug_type *type;
    uint64_t start, length;
};

// Up to the end of the block or the variable that the first lies in.
static struct row row_at(struct variables *variables, struct debug_type *type, uint64_t start)
{
    const struct page *page;
    const struct region_fact *region = run_memory_region(&variables->replay->memory, start, &page);
    if (!start || !type->size || (region && region_is_gone(region->kind)))
        return (struct row){ 0 };
    return (struct row){ type, start, region ? (region->end - start) / type->size : 1 };
}

static struct row row_of_container(struct variables *variables, struct run_object object)
{
    const struct table_container *container = &view_of(object.type)->container;
    struct debug_type *element = object.type->element;
    uint64_t data, extent;
    if ((container->kind != CONTAINER_COUNTED && container->kind != CONTAINER_BOUNDED) ||
        !element || !element->size || container->stride != element->size ||
        !read_word(variables, object.address + container->at[0], &data) ||
        !read_word(variables, object.address + container->at[1], &extent))
        return (struct row){ 0 };
    uint64_t length = container->kind == CONTAINER_COUNTED ? extent
                      : extent < data                      ? 0
                                                           : (extent - data) / element->size;
    return (struct row){ element, data + container->element_offset, length };
}

static struct row row_of(struct variables *variables, struct run_object object)
{
    struct debug_type *type = object.type;
    uint64_t target;
    if (type->kind == DEBUG_CONTAINER && view_of(type))
        return row_of_container(variables, object);
    if (type->kind == DEBUG_ARRAY)
        return type->size ? (struct row){ type->element, object.address, type->count }
                          : row_at(variables, type->element, object.address);
    if (type->kind == DEBUG_POINTER && type->size == sizeof(target) &&
        style_of(type) != VIEW_BLIND && read_word(variables, object.address, &target))
        return row_at(variables, stored_type_target(type), target);
    return (struct row){ 0 };
}

static bool take_from_row(struct row row, uint64_t index, struct run_object *ret)
{
    if (index >= row.length || !row.type->size)
        return false;
    *ret = (struct run_object){ row.type, row.start + index * row.type->size };
    return true;
}

bool object_take_element(struct variables *variables, struct run_object *object, uint64_t index)
{
    return take_from_row(row_of(variables, unwrapped(*object)), index, object);
}

bool object_take_from_register(struct variables *variables, struct run_object *object,
                               uint64_t value, uint64_t index)
{
    return take_from_row(row_at(variables, stored_type_target(object->type), value), index, object);
}

#include "dwarf/types/debug_type.h"

#include "dwarf/types/type_reader.h"

struct debug_type *debug_type_target(struct debug_type *pointer)
{
    struct debug_pointee *pointee = pointer->pointee;
    if (!pointee->target) {
        struct die die = die_open(pointee->reader, pointee->id);
        pointee->target = die.handle ? die_type(&die) : type_unknown(pointee->reader);
    }
    return pointee->target;
}

static struct debug_type *find_argument(const struct die *parent, size_t *left)
{
    die_each_child(child, parent)
    {
        struct debug_type *found = NULL;
        if (child.tag == DW_TAG_GNU_template_parameter_pack && parent->tag != child.tag)
            found = find_argument(&child, left);
        else if (child.tag == DW_TAG_template_type_parameter && (*left)-- == 0)
            found = die_type(&child);
        if (found)
            return found;
    }
    return NULL;
}

struct debug_type *debug_type_argument(const struct debug_type *type, size_t index)
{
    if (!type->pointee)
        return NULL;
    struct die die = die_open(type->pointee->reader, type->pointee->id);
    return find_argument(&die, &index);
}

struct debug_type *debug_type_of_vtable(const struct debug_type *vtable)
{
    if (!vtable->pointee)
        return NULL;
    struct die die = die_open(vtable->pointee->reader, vtable->pointee->id);
    struct attribute owner = die_attribute(&die, DW_AT_containing_type);
    return owner.kind == ATTRIBUTE_REFERENCE ? debug_type_at(vtable->pointee->reader, owner.number)
                                             : NULL;
}

struct debug_type *type_with_opaque_target(struct debug_type *pointer)
{
    struct reader *reader = pointer->pointee->reader;
    struct debug_type *copy = type_new(reader, DEBUG_POINTER, pointer->name);
    copy->size = pointer->size;
    copy->is_const = pointer->is_const;
    copy->pointee = arena_copy(&reader->arena, pointer->pointee, sizeof(*copy->pointee));
    copy->pointee->target = type_new(reader, DEBUG_OPAQUE, debug_type_target(pointer)->name);
    return copy;
}

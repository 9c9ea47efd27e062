#include "dwarf/types/type_store.h"

#include "base/alloc.h"

// Every debug_type is the first member of one of these.
struct nested_type {
    struct debug_type type;
    unsigned levels; // of members and elements inside it
};

struct debug_type *type_new(struct reader *reader, enum debug_type_kind kind, const char *name)
{
    struct debug_type *type = &ARENA_NEW(&reader->arena, struct nested_type)->type;
    type->kind = kind;
    type->name = name;
    type->plain = type;
    return type;
}

struct debug_type *type_pointer_to(struct reader *reader, const char *name,
                                   struct debug_type *target)
{
    struct debug_type *type = type_new(reader, DEBUG_POINTER, name);
    type->size = POINTER_SIZE;
    type->pointee = ARENA_NEW(&reader->arena, struct debug_pointee);
    *type->pointee = (struct debug_pointee){ .reader = reader, .target = target };
    return type;
}

static struct debug_type *shared_type(struct reader *reader, uint64_t key)
{
    struct debug_type *type = map_get(&reader->types, key);
    if (!type) {
        type = key == VOID_KEY ? type_new(reader, DEBUG_VOID, "void")
                               : type_new(reader, DEBUG_OPAQUE, "?");
        map_put(&reader->types, key, type);
    }
    return type;
}

struct debug_type *type_void(struct reader *reader)
{
    return shared_type(reader, VOID_KEY);
}

struct debug_type *type_unknown(struct reader *reader)
{
    return shared_type(reader, UNKNOWN_KEY);
}

void type_assign(struct debug_type *type, const struct debug_type *from)
{
    *(struct nested_type *)type = *(const struct nested_type *)from;
}

bool type_nest(struct debug_type *whole, const struct debug_type *part)
{
    struct nested_type *outer = (struct nested_type *)whole;
    unsigned levels = ((const struct nested_type *)part)->levels + 1;
    if (levels > DEEPEST_TYPE)
        return false;
    outer->levels = MAX(outer->levels, levels);
    return true;
}

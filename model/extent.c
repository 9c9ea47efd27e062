#include "model/extent.h"

bool value_has_extent(const struct value *value)
{
    if (value->kind != VALUE_REFERENCE || value->items->kind != VALUE_SEQUENCE)
        return false;
    const struct type *type = value->items->type;
    return type && type->is_run && !(value->type && value->type->target == type);
}

struct extent value_extent(const struct value *reference)
{
    const struct value *target = reference->items;
    if (!value_has_extent(reference))
        return (struct extent){ target, 1, 1 };
    return (struct extent){ target->items, target->count, target->count + target->omitted };
}

uint64_t extent_index_of(const struct value *from, const struct value *to)
{
    if (from->address == to->address)
        return 0;
    struct extent extent = value_extent(from);
    uint64_t size = extent.count && extent.items->type ? extent.items->type->size : 0;
    uint64_t distance = to->address - from->address;
    return size && distance % size == 0 && distance / size < extent.length ? distance / size
                                                                           : extent.length;
}

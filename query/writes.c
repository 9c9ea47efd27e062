#include "query/writes.h"

static struct found_change later(struct found_change a, struct found_change b)
{
    return a.order >= b.order ? a : b;
}

static struct found_change change_in(struct variables *variables, struct extent_in_memory extent)
{
    return extent.size ? variables_last_change(variables, extent.address, extent.size)
                       : (struct found_change){ 0 };
}

// The parts of a container, and the texts in a struct, lie elsewhere.
struct found_change located_last_change(struct variables *variables, struct located at)
{
    struct extent_in_memory own = located_extent(at);
    struct found_change found =
        later(change_in(variables, own), change_in(variables, text_extent(at.value)));
    for (uint32_t i = 0; value_has_parts(at.value) && i < at.value->count; i++) {
        struct located item = located_item(at, i);
        if (item.address - own.address >= own.size || value_has_parts(item.value) ||
            item.value->kind == VALUE_STRING)
            found = later(found, located_last_change(variables, item));
    }
    return found;
}

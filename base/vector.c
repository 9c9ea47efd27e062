#include "base/vector.h"

#include "base/alloc.h"

#include <string.h>

void *vector_storage(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (items && needed <= *capacity)
        return items;
    *capacity = MAX(needed, *capacity + *capacity / 2 + 4);
    return alloc_resize(items, *capacity * item_size);
}

void *vector_extended(void *items, size_t *count, size_t *capacity, size_t needed, size_t item_size)
{
    char *storage = vector_storage(items, capacity, needed, item_size);
    memset(storage + *count * item_size, 0, (needed - *count) * item_size);
    *count = needed;
    return storage;
}

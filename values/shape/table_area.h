// The memory that the tables are written to. It only grows.
#pragma once
#include "values/walk/type_tables.h"

#include <stddef.h>

struct table_area {
    uint8_t *bytes;
    size_t size, capacity;
    bool is_full; // once one addition has failed, all later ones do
};

// Returns 0 if there is no room.
table_ref table_add(struct table_area *area, const void *bytes, size_t size);

// For a table that starts with its own reference, which this fills in.
table_ref table_add_checked(struct table_area *area, const void *bytes, size_t size);

static inline void *table_get(const struct table_area *area, table_ref ref)
{
    return ref ? area->bytes + ref : area->bytes; // an empty area has no bytes
}

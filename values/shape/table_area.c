#include "values/shape/table_area.h"

#include "values/walk/items.h"

#include <string.h>

table_ref table_add(struct table_area *area, const void *bytes, size_t size)
{
    area->is_full |= RECORD_PADDED(size) > area->capacity - area->size;
    if (area->is_full)
        return 0;
    table_ref ref = (table_ref)area->size;
    if (size)
        memcpy(area->bytes + ref, bytes, size);
    area->size += RECORD_PADDED(size);
    return ref;
}

table_ref table_add_checked(struct table_area *area, const void *bytes, size_t size)
{
    table_ref ref = table_add(area, bytes, size);
    if (ref)
        memcpy(area->bytes + ref, &ref, sizeof(ref));
    return ref;
}

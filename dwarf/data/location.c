#include "dwarf/data/location.h"

#include <stdbool.h>

static bool is_before(uint64_t address, uint32_t view, uint64_t bound, uint32_t bound_view)
{
    return address < bound || (address == bound && view < bound_view);
}

const struct location *location_at_view(const struct location_list *list, uint64_t address,
                                        uint32_t view)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct location *at = &list->locations[i];
        if (!is_before(address, view, at->start, at->start_view) &&
            is_before(address, view, at->end, at->end_view))
            return at;
    }
    return NULL;
}

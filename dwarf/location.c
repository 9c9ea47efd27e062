#include "dwarf/location.h"

const struct location *location_at(const struct location_list *list, uint64_t address)
{
    for (size_t i = 0; i < list->count; i++)
        if (address >= list->locations[i].start && address < list->locations[i].end)
            return &list->locations[i];
    return NULL;
}

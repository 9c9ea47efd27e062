#include "dwarf/data/function_body.h"

// The last range that starts at or before the address, or NULL.
static const struct address_range *range_before(const struct debug_scope *scope, uint64_t address)
{
    const struct address_range *range = scope->ranges;
    for (size_t left = scope->range_count; left > 1; left -= left / 2)
        range += range[left / 2].start <= address ? left / 2 : 0;
    return scope->range_count && range->start <= address ? range : NULL;
}

bool debug_scope_holds(const struct debug_scope *scope, uint64_t address)
{
    const struct address_range *range = range_before(scope, address);
    return range && address < range->end;
}

bool debug_scope_touches(const struct debug_scope *scope, uint64_t address)
{
    for (size_t i = 0; i < scope->point_count; i++)
        if (scope->points[i] == address)
            return true;
    const struct address_range *range = range_before(scope, address);
    return range && address <= range->end;
}

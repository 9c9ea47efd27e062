#include "tracer/plan/optimised/owed_stores.h"

#include "base/alloc.h"
#include "tracer/plan/code.h"
#include "tracer/plan/frame_offsets.h"

static bool is_at(const struct owed_store *owed, const struct site *site)
{
    return site->view == AFTER_ALL_VIEWS || site->view >= owed->first_view;
}

// The first of those at the address, which are in a row.
static const struct owed_store *first_at(const struct function_plan *function, uint64_t address)
{
    const struct owed_store *first = function->owed;
    for (size_t left = function->owed_count; left; left /= 2) {
        if (first[left / 2].address < address) {
            first += left / 2 + 1;
            left--;
        }
    }
    return first;
}

// 0 unless the program ends by fetching the variable's address from a fixed one.
static uint64_t slot_of(const struct locator *locator)
{
    if (locator->operations.count < 3)
        return 0;
    const struct table_operation *last = vector_last(&locator->operations);
    bool is_fetched =
        last->code == CODE_LIES_AT && last[-1].code == CODE_LOAD && last[-2].code == CODE_CONSTANT;
    return is_fetched ? last[-2].operand : 0;
}

static bool place_of(const struct site *site, const struct debug_variable *variable,
                     const struct locator *locator, struct stored_place *place)
{
    struct frame_span span;
    // The compiler follows a variable that has a list of locations, and says when it is in memory.
    if (locator->failed || variable->locations.count != 1 ||
        variable->locations.locations->end != UINT64_MAX)
        return false;
    *place = (struct stored_place){ TABLE_ZERO, .slot = slot_of(locator) };
    if (place->slot)
        return true;
    if (!locator_is_offset(locator, &place->base, &place->offset))
        return false;
    if (place->base == TABLE_ZERO)
        return true;
    if (!frame_span_of(site->function, site->address, variable, &span))
        return false;
    *place = (struct stored_place){ TABLE_CFA, .offset = span.start };
    return true;
}

void owed_stores_withhold(const struct site *site, const struct debug_variable *variable,
                          struct locator *locator)
{
    const struct function_plan *function = site->function;
    if (!function->owed_count)
        return;
    const struct owed_store *owed = first_at(function, site->address),
                            *end = function->owed + function->owed_count;
    struct stored_place home;
    if (owed == end || owed->address != site->address || !place_of(site, variable, locator, &home))
        return;
    const struct debug_type *type = variable->type;
    for (; owed < end && owed->address == site->address; owed++) {
        int64_t start = (int64_t)((uint64_t)owed->place.offset - (uint64_t)home.offset);
        if (owed->place.base != home.base || owed->place.slot != home.slot || !is_at(owed, site) ||
            start >= (int64_t)type->size || start + (int64_t)owed->place.size <= 0)
            continue;
        uint64_t first = (uint64_t)MAX(start, 0);
        uint64_t last = MIN((uint64_t)(start + (int64_t)owed->place.size), type->size);
        locator->failed |= last > MOST_ASSEMBLED || last - first == type->size;
        for (uint64_t at = first; !locator->failed && at < last; at++)
            locator->gaps[at] = UINT8_MAX;
        locator->has_gaps = !locator->failed;
    }
}

static bool is_in_register(const struct function_plan *function, uint64_t address,
                           const struct debug_variable *variable, unsigned number)
{
    const struct location *location =
        location_at_view(&variable->locations, address - function->module->bias, AFTER_ALL_VIEWS);
    return location && location->part_count == 1 && location->parts->kind == PART_REGISTER &&
           location->parts->dwarf_register == number;
}

bool owed_stores_reach_target(const struct site *site, const struct debug_variable *pointer)
{
    const struct function_plan *function = site->function;
    if (!function->owed_count)
        return false;
    const struct owed_store *end = function->owed + function->owed_count;
    for (const struct owed_store *owed = first_at(function, site->address);
         pointer->type->kind == DEBUG_POINTER && owed < end && owed->address == site->address;
         owed++)
        if (is_at(owed, site) && owed->place.base < TABLE_REAL_REGISTERS &&
            is_in_register(function, owed->store->address, pointer, owed->place.base))
            return true;
    return false;
}

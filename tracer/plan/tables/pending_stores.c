#include "tracer/plan/tables/pending_stores.h"

#include "base/alloc.h"
#include "tracer/plan/frame/frame_offsets.h"

static bool is_at(const struct pending_store *pending, const struct site *site)
{
    return site->view == AFTER_ALL_VIEWS || site->view >= pending->first_view;
}

// The first of those at the address, which are in a row.
static const struct pending_store *first_at(const struct function_plan *function, uint64_t address)
{
    const struct pending_store *first = function->pending;
    for (size_t left = function->pending_count; left; left /= 2) {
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
                     const struct locator *locator, struct store_target *place)
{
    struct frame_span span;
    // The compiler follows a variable that has a list of locations, and says when it is in memory.
    if (locator->failed || variable->locations.count != 1 ||
        variable->locations.locations->end != UINT64_MAX)
        return false;
    *place = (struct store_target){ TABLE_ZERO, .slot = slot_of(locator) };
    if (place->slot)
        return true;
    if (!locator_is_offset(locator, &place->base, &place->offset))
        return false;
    if (place->base == TABLE_ZERO)
        return true;
    if (!frame_span_of(site->function, site->address, variable, &span))
        return false;
    *place = (struct store_target){ TABLE_CFA, .offset = span.start };
    return true;
}

void pending_stores_withhold(const struct site *site, const struct debug_variable *variable,
                             struct locator *locator)
{
    const struct function_plan *function = site->function;
    if (!function->pending_count)
        return;
    const struct pending_store *pending = first_at(function, site->address),
                               *end = function->pending + function->pending_count;
    struct store_target home;
    if (pending == end || pending->address != site->address ||
        !place_of(site, variable, locator, &home))
        return;
    const struct debug_type *type = variable->type;
    for (; pending < end && pending->address == site->address; pending++) {
        int64_t start = (int64_t)((uint64_t)pending->place.offset - (uint64_t)home.offset);
        if (pending->place.base != home.base || pending->place.slot != home.slot ||
            !is_at(pending, site) || start >= (int64_t)type->size ||
            start + (int64_t)pending->place.size <= 0)
            continue;
        uint64_t first = (uint64_t)MAX(start, 0);
        uint64_t last = MIN((uint64_t)(start + (int64_t)pending->place.size), type->size);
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

bool pending_stores_reach_target(const struct site *site, const struct debug_variable *pointer)
{
    const struct function_plan *function = site->function;
    if (!function->pending_count)
        return false;
    const struct pending_store *end = function->pending + function->pending_count;
    for (const struct pending_store *pending = first_at(function, site->address);
         pointer->type->kind == DEBUG_POINTER && pending < end && pending->address == site->address;
         pending++)
        if (is_at(pending, site) && pending->place.base < GENERAL_REGISTERS &&
            is_in_register(function, pending->store->address, pointer, pending->place.base))
            return true;
    return false;
}

#include "query/history/touches.h"

#include "base/alloc.h"

// As for the cells at one address, the outer frames of a deep recursion notice for themselves.
enum { MOST_WIDE_WATCHES = 64 };

static void add_route(struct route *route, route_list *touched)
{
    if (!route || route->is_touched)
        return;
    route_catch_up(route);
    route->is_touched = true;
    vector_push(touched, route);
}

static void touch(struct watched_cell *cell, const struct memory_change *change,
                  route_list *touched)
{
    add_route(cell->watch ? cell->watch->route : cell->route, touched);
    uint64_t confirmed = change->confirmed ? timeline_time_of_step(change->confirmed - 1) : 0;
    cell->seen = MAX(cell->seen, confirmed);
}

static bool overlaps(const struct memory_change *change, struct extent_in_memory extent)
{
    return change->address < extent.address + extent.size &&
           extent.address < change->address + change->size;
}

// A number or a pointer mostly starts at a multiple of its size.
static void touch_small_cells(struct watches *watches, const struct memory_change *change,
                              route_list *touched)
{
    for (uint64_t address = change->address & ~(uint64_t)7;
         address < change->address + change->size; address++) {
        if (!watches_may_have_cell(watches, address)) {
            address |= 7;
            continue;
        }
        struct watched_cell *cell = map_get(&watches->cells, address);
        for (size_t i = 0; cell && i < MOST_CELLS_AT_ONE_ADDRESS; cell = cell->next, i++)
            if (overlaps(change, cell_extent(cell)))
                touch(cell, change, touched);
    }
}

static void touch_wide_watch(struct value_watch *watch, const struct memory_change *change,
                             route_list *touched)
{
    vector_each(cell, &watch->cells)
        if (overlaps(change, cell_extent(cell)) || overlaps(change, text_extent(cell->part)))
            touch(cell, change, touched);
}

void touches_find(struct watches *watches, const change_list *changes, route_list *touched)
{
    vector_each(change, changes) {
        touch_small_cells(watches, change, touched);
        struct value_watch *watch = watches->widest;
        for (size_t i = 0; watch && i < MOST_WIDE_WATCHES; watch = watch->next_wide, i++)
            if (watch->has_text_elsewhere || overlaps(change, located_extent(watch->at)))
                touch_wide_watch(watch, change, touched);
    }
}

#include "query/history/watches.h"

#include "base/alloc.h"
#include "model/extent.h"
#include "model/value_compare.h"

enum { MOST_SLOTS = 1 << 18 };

static void link_cell(struct watches *watches, struct watched_cell *cell)
{
    if (!cell->address)
        return;
    cell->previous = NULL;
    cell->next = map_get(&watches->cells, cell->address);
    if (cell->next)
        cell->next->previous = cell;
    map_put(&watches->cells, cell->address, cell);
    watches->cell_counts[cell->address / 8 % CELL_FILTER_SIZE]++;
    watches->epoch++;
}

static void unlink_cell(struct watches *watches, struct watched_cell *cell)
{
    if (!cell->address)
        return;
    watches->cell_counts[cell->address / 8 % CELL_FILTER_SIZE]--;
    if (cell->next)
        cell->next->previous = cell->previous;
    if (cell->previous)
        cell->previous->next = cell->next;
    else if (cell->next)
        map_put(&watches->cells, cell->address, cell->next);
    else
        map_remove(&watches->cells, cell->address);
}

static void add_cells(struct value_watch *watch, struct located at, uint64_t time)
{
    // The copy is the watch's own, so it may be written to.
    *(struct value *)at.value = *value_unfolded(at.value);
    bool has_parts = value_has_parts(at.value);
    for (uint32_t i = 0; has_parts && i < at.value->count; i++)
        add_cells(watch, located_item(at, i), time);
    if (at.address && (!has_parts || at.value == watch->at.value)) {
        vector_push(&watch->cells, (struct watched_cell){ .address = at.address,
                                                          .overlay = at.overlay,
                                                          .seen = time,
                                                          .watch = watch,
                                                          .part = (struct value *)at.value });
    }
}

static void set_wide(struct watches *watches, struct value_watch *watch, bool is_wide)
{
    if (watch->is_wide == is_wide)
        return;
    watch->is_wide = is_wide;
    if (is_wide) {
        watch->previous_wide = NULL;
        watch->next_wide = watches->widest;
        if (watch->next_wide)
            watch->next_wide->previous_wide = watch;
        watches->widest = watch;
        return;
    }
    if (watch->next_wide)
        watch->next_wide->previous_wide = watch->previous_wide;
    *(watch->previous_wide ? &watch->previous_wide->next_wide : &watches->widest) =
        watch->next_wide;
}

static void note_width(struct watches *watches, struct value_watch *watch,
                       const struct watched_cell *cell)
{
    watch->has_text_elsewhere |= text_extent(cell->part).size > 0;
    if (watch->has_text_elsewhere || cell_extent(cell).size > sizeof(uint64_t))
        set_wide(watches, watch, true);
}

static void fill(struct watches *watches, struct value_watch *watch, const struct value *value,
                 uint64_t time)
{
    watch->copy = kept_value_take(value);
    watch->at.value = &watch->copy->value;
    add_cells(watch, watch->at, time);
    if (watch->cells.count) // most have one cell, and there may be very many
        watch->cells.items =
            alloc_resize(watch->cells.items, watch->cells.count * sizeof(struct watched_cell));
    watch->cells.capacity = watch->cells.count;
    vector_each(cell, &watch->cells) {
        link_cell(watches, cell);
        note_width(watches, watch, cell);
    }
}

static void empty(struct watches *watches, struct value_watch *watch)
{
    vector_each(cell, &watch->cells) {
        unlink_cell(watches, cell);
        kept_value_drop(cell->newer);
    }
    vector_free(&watch->cells);
    vector_free(&watch->changed);
    kept_value_drop(watch->copy);
}

static bool is_same_object(struct located a, struct located b)
{
    return a.address == b.address && a.overlay == b.overlay && a.value->kind == b.value->kind &&
           values_alike(a.value, b.value);
}

struct value_watch *watch_acquire(struct watches *watches, struct located at,
                                  const struct sighting *now)
{
    const struct watched_cell *cell = map_get(&watches->cells, at.address);
    for (size_t i = 0; cell && i < MOST_CELLS_AT_ONE_ADDRESS; cell = cell->next, i++) {
        if (cell->watch && is_same_object(cell->watch->at, at)) {
            cell->watch->users++;
            return cell->watch;
        }
    }
    struct value_watch *watch = NEW(struct value_watch);
    *watch = (struct value_watch){ .users = 1, .at = at, .evidence.latest = *now };
    fill(watches, watch, at.value, now->time);
    return watch;
}

void watch_release(struct watches *watches, struct value_watch *watch)
{
    if (!watch || --watch->users)
        return;
    set_wide(watches, watch, false);
    empty(watches, watch);
    free(watch);
}

// The evidence of a watch that is due stays as it was until the change is reported.
static void make_due(struct watches *watches, struct value_watch *watch, uint64_t last_seen)
{
    if (!watch->is_due) {
        watch->is_due = true;
        watch->users++;
        watch->evidence.time = last_seen;

        vector_push(&watches->due, watch);
    }
    watch->evidence.time = MIN(watch->evidence.time, last_seen);
}

static bool is_new(struct value_watch *watch, const struct value *before, const struct value *now)
{
    bool gets_set = value_gets_set(before, now);
    watch->was_unset |= gets_set;
    return gets_set || !values_alike(before, now);
}

static void refill(struct watches *watches, struct value_watch *watch, const struct value *value,
                   uint64_t time)
{
    empty(watches, watch);
    fill(watches, watch, value, time);
}

void watch_note_unset(struct watches *watches, struct value_watch *watch,
                      const struct value *garbage, const struct sighting *now)
{
    // Another call's variable may lie in the same place.
    if (!values_alike(watch->at.value, garbage) || value_gets_set(garbage, watch->at.value))
        refill(watches, watch, garbage, now->time);
    watch->unset_time = now->time;
    vector_each(cell, &watch->cells)
        cell->seen = now->time;
    evidence_note(&watch->evidence, now);
}

// The first value is a change, whatever lay there.
static void end_unset(struct watches *watches, struct value_watch *watch, const struct value *value,
                      const struct sighting *now)
{
    watch->equals_garbage = !watch->is_due && !is_new(watch, watch->at.value, value);
    if (watch->is_due)
        return;
    make_due(watches, watch, watch->unset_time);
    refill(watches, watch, value, now->time);
}

static bool is_gone(const struct value *pointer)
{
    enum absence absence = value_target_absence(pointer);
    return absence == ABSENCE_FREED || absence == ABSENCE_RETURNED;
}

void watch_compare(struct watches *watches, struct value_watch *watch, const struct value *value,
                   uint64_t last_seen, const struct sighting *now)
{
    if (watch->unset_time)
        end_unset(watches, watch, value, now);
    if (is_new(watch, watch->at.value, value)) {
        make_due(watches, watch, watch->evidence.latest.time);
        refill(watches, watch, value, now->time);
    } else if (value->kind == VALUE_REFERENCE && is_gone(value) != is_gone(watch->at.value)) {
        watch->keeps_bytes = !watch->is_due;
        make_due(watches, watch, last_seen);
        refill(watches, watch, value, now->time);
    }
    if (!watch->cells.count && !watch->is_due)
        evidence_note(&watch->evidence, now);
}

// Whether two views of one address read its bytes in the same way.
static bool are_comparable(const struct value *a, const struct value *b)
{
    if (a->type == b->type)
        return true;
    if (value_is_pointer(a) && value_is_pointer(b))
        return true;
    if (a->kind != b->kind || !a->type || !b->type || a->type->size != b->type->size)
        return false;
    if (a->kind == VALUE_STRING)
        return a->is_text_pointer == b->is_text_pointer;
    return a->kind != VALUE_INT || (a->integer >= 0 && b->integer >= 0);
}

static bool trusts_text(const struct watches *watches, struct located at)
{
    const struct value *text = at.value;
    struct extent_in_memory own = located_extent(at);
    uint64_t size = text->count + !text->cut;
    if (!text->address)
        return watches->is_certain(watches->certainty_context, own.address, MIN(size, own.size));
    return watches->is_certain(watches->certainty_context, own.address,
                               MIN(own.size, sizeof(uint64_t))) &&
           watches->is_certain(watches->certainty_context, text->address,
                               text->is_text_pointer ? size : text->count);
}

bool watches_trust(const struct watches *watches, struct located at)
{
    if (!watches->is_certain)
        return true;
    for (uint32_t i = 0; value_has_parts(at.value) && i < at.value->count; i++)
        if (!value_is_missing(&at.value->items[i]) && !watches_trust(watches, located_item(at, i)))
            return false;
    if (value_has_parts(at.value) || !at.address)
        return at.address;
    return at.value->kind == VALUE_STRING
               ? trusts_text(watches, at)
               : watches->is_certain(watches->certainty_context, at.address,
                                     located_extent(at).size);
}

static void look_at_part(struct watches *watches, struct watched_cell *cell,
                         const struct value *value, const struct sighting *now)
{
    struct value_watch *watch = cell->watch;
    if (value_is_missing(value) || value_has_parts(cell->part) ||
        !are_comparable(cell->part, value))
        return;
    bool has_changed = cell->seen != now->time && is_new(watch, cell->part, value);
    if (has_changed || value_is_missing(cell->part)) {
        kept_value_drop(cell->newer);
        cell->newer = kept_value_take(value);
        cell->newer->value.place = cell->part->place;
        *cell->part = cell->newer->value;
        note_width(watches, watch, cell);
    }
    if (has_changed) {
        make_due(watches, watch, cell->seen);
        vector_push(&watch->changed, cell->part);

    } else if (!watch->is_due) {
        evidence_note(&watch->evidence, now);
    }
    cell->seen = now->time;
}

// Variants have types of their own, such as Option<i32>::Some, with the last part as their label.
static bool are_of_one_type(const struct type *a, const struct type *b)
{
    if (a == b)
        return true;
    if (!a || !b || !a->label || !b->label || a->size != b->size)
        return false;
    const char *end_a = strrchr(a->name, ':'), *end_b = strrchr(b->name, ':');
    return end_a && end_b && end_a - a->name == end_b - b->name &&
           memcmp(a->name, b->name, (size_t)(end_a - a->name)) == 0;
}

// A callee may see a container's length, but fewer of its elements. `room` is for the rest.
static struct located certain_start(const struct watches *watches, struct located at,
                                    struct value *room)
{
    if (!watches->is_certain || at.value->kind != VALUE_SEQUENCE || !at.value->block ||
        !watches->is_certain(watches->certainty_context, at.address, located_extent(at).size))
        return at;
    uint32_t count = 0;
    while (count < at.value->count && watches_trust(watches, located_item(at, count)))
        count++;
    *room = *at.value;
    room->omitted += room->count - count;
    room->count = count;
    at.value = room;
    return at;
}

// Comes after a look at the parts, for what they could not tell. Returns whether it is watched.
static bool look_at_whole(struct watches *watches, struct located at, const struct sighting *now)
{
    bool is_watched = false;
    struct value start;
    struct watched_cell *cell = map_get(&watches->cells, at.address);
    if (cell)
        at = certain_start(watches, at, &start);
    for (size_t i = 0; cell && i < MOST_CELLS_AT_ONE_ADDRESS; cell = cell->next, i++) {
        struct value_watch *watch = cell->watch;
        if (!watch || cell->overlay != at.overlay || cell->part->kind != at.value->kind ||
            !are_of_one_type(cell->part->type, at.value->type) || !watches_trust(watches, at))
            continue;
        is_watched = true;
        if (cell->seen != now->time && is_new(watch, cell->part, at.value)) {
            make_due(watches, watch, cell->seen);
            refill(watches, watch, at.value, now->time); // which makes the cells anew
            return true;
        }
        if (!watch->is_due)
            evidence_note(&watch->evidence, now);
        cell->seen = now->time;
    }
    return is_watched;
}

static void look_at_pointer(struct watches *watches, struct watched_cell *cell, struct located at,
                            const struct sighting *now)
{
    struct route *route = cell->route;
    if (!value_is_pointer(at.value) && !value_is_unset(at.value))
        return;
    if (value_target(at.value) == cell->target) {
        cell->seen = now->time;
        return;
    }
    if (!route->turned)
        vector_push(&watches->turned, route);
    if (!route->turned || cell < route->turned) {
        route->turned = cell;
        route->turned_to = at;
    }
}

static bool note_escape(struct watches *watches, uint64_t target)
{
    struct route *route = map_get(&watches->routes, target);
    if (route)
        route->has_escaped = true;
    const struct watched_cell *cell = map_get(&watches->cells, target);
    if (cell && cell->watch)
        cell->watch->evidence.is_private = false;
    return route || cell;
}

// Returns whether any of it is watched.
static bool look(struct watches *watches, struct located at, const struct sighting *now)
{
    const struct value *value = at.value;
    bool is_relevant = false;
    if (value_has_parts(value)) {
        for (uint32_t i = 0; i < value->count; i++)
            is_relevant |= look(watches, located_item(at, i), now);
        return look_at_whole(watches, at, now) || is_relevant;
    }
    if (value_garbage(value))
        return look(watches, (struct located){ value->garbage, at.address, at.overlay }, now);
    if (value_is_missing(value) && !value_is_unset(value))
        return false;
    struct watched_cell *cell =
        watches_may_have_cell(watches, at.address) ? map_get(&watches->cells, at.address) : NULL;
    if (cell && !watches_trust(watches, at))
        cell = NULL;
    for (size_t i = 0; cell && i < MOST_CELLS_AT_ONE_ADDRESS; cell = cell->next, i++) {
        is_relevant = true;
        if (cell->overlay == at.overlay && cell->watch)
            look_at_part(watches, cell, value, now);
        else if (cell->overlay == at.overlay)
            look_at_pointer(watches, cell, at, now);
    }
    if (value_has_address(value))
        is_relevant |= note_escape(watches, value->address);
    if (value->kind != VALUE_REFERENCE)
        return is_relevant;

    return look(watches, located_item(at, 0), now) || is_relevant;
}

void watches_look(struct watches *watches, const struct variable *variable,
                  const struct sighting *now)
{
    if (!watches->cells.count)
        return;
    struct irrelevant present = { variable->version, variable->address, watches->epoch };
    struct irrelevant *known = variable->version && variable->slot < MOST_SLOTS
                                   ? vector_at(&watches->irrelevant, variable->slot)
                                   : NULL;
    if (known && known->version == present.version && known->address == present.address &&
        known->epoch == present.epoch)
        return;
    if (!look(watches, (struct located){ variable->value, variable->address, NULL }, now) && known)
        *known = present;
}

void watches_free(struct watches *watches)
{
    map_free(&watches->cells);
    map_free(&watches->routes);
    vector_free(&watches->due);
    vector_free(&watches->turned);
    vector_free(&watches->irrelevant);
}

void route_set_pointers(struct watches *watches, struct route *route, size_t kept,
                        const struct path_walk *walk, uint64_t time)
{
    vector_each(cell, &route->pointers)
        unlink_cell(watches, cell);
    route->pointers.count = kept + walk->pointer_count;
    if (route->pointers.count > route->pointers.capacity) {
        route->pointers.capacity = route->pointers.count;
        route->pointers.items = alloc_resize(route->pointers.items,
                                             route->pointers.count * sizeof(struct watched_cell));
    }
    for (size_t i = kept; i < route->pointers.count; i++) {
        const struct path_pointer *pointer = &walk->pointers[i - kept];
        route->pointers.items[i] = (struct watched_cell){
            .address = pointer->at.address,
            .overlay = pointer->at.overlay,
            .seen = time,
            .route = route,
            .hop = pointer->hop,
            .target = value_target(pointer->at.value),
        };
    }
    vector_each(cell, &route->pointers)
        link_cell(watches, cell);
}

struct route *route_create(struct watches *watches, uint64_t address, bool is_static)
{
    struct route *route = NEW(struct route);
    route->address = address;
    route->is_static = is_static;
    if (address)
        map_put(&watches->routes, address, route);
    return route;
}

void route_leave(struct watches *watches, struct route *route)
{
    if (route->watch && route->watch->route == route)
        route->watch->route = NULL;
    watch_release(watches, route->watch);
    route->watch = NULL;
}

static void catch_up_cells(struct watched_cell *cells, size_t count, const struct route *route)
{
    for (size_t i = 0; i < count; i++)
        if (cells[i].seen == route->looked_at)
            cells[i].seen = route->unchanged.time;
}

void route_catch_up(struct route *route)
{
    struct value_watch *watch = route->watch;
    if (route->unchanged.time <= route->looked_at)
        return;
    catch_up_cells(route->pointers.items, route->pointers.count, route);
    evidence_note(&route->evidence, &route->unchanged);
    if (watch)
        catch_up_cells(watch->cells.items, watch->cells.count, route);
    if (watch && watch->evidence.latest.time == route->looked_at)
        evidence_note(&watch->evidence, &route->unchanged);
    if (watch && watch->unset_time == route->looked_at)
        watch->unset_time = route->unchanged.time;
    route->looked_at = route->unchanged.time;
}

void route_destroy(struct watches *watches, struct route *route)
{
    if (route->address)
        map_remove(&watches->routes, route->address);
    vector_each(cell, &route->pointers)
        unlink_cell(watches, cell);
    vector_free(&route->pointers);
    route_leave(watches, route);
    buffer_free(&route->place_bytes);
    free(route);
}

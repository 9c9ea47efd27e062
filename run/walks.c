#include "run/walks.h"

#include "base/alloc.h"
#include "values/shape/layout.h"
#include "values/shape/memory_types.h"
#include "values/shape/shapes.h"
#include "values/walk/walk.h"

enum {
    FIRST_TABLES = 32 << 10,
    LARGEST_TABLES = 512 << 20,
    FIRST_RECORD = 4 << 10,
    LARGEST_RECORD = 256 << 20
};

struct walk_in_run {
    struct walker walker;
    struct walks *walks;
    const struct visit_reach *reach;
    struct readable_range own; // the variable's bytes, if it is small
};

static void forget_shapes(struct walks *walks)
{
    type_table_free(&walks->types);
    shapes_free(&walks->shapes);
    vector_free(&walks->specs);
    free(walks->tables.bytes);
}

// The tables refer to each other by pointer too, so they cannot move.
void walks_reserve(struct walks *walks, size_t capacity)
{
    forget_shapes(walks);
    walks->generation++;
    walks->tables = (struct table_area){ alloc_resize(NULL, capacity), .capacity = capacity };
    shapes_init(&walks->shapes, walks->limits, (struct type_source){ NULL, stored_type_target },
                &walks->tables);
    walks->types = (struct type_table){ &walks->shapes, .catalog = walks->catalog };
}

const struct variable_spec *walks_spec(struct walks *walks, const struct stored_variable *variable)
{
    if (!walks->generation)
        walks_reserve(walks, FIRST_TABLES);
    if (variable->spec.index == LOOSE_VARIABLE) {
        walks->loose = variable->spec;
        walks->loose.shape = shapes_add(&walks->shapes, variable->type);
        return &walks->loose;
    }
    struct variable_spec **spec = vector_at(&walks->specs, variable->spec.index);
    if (!*spec) {
        *spec = arena_copy(&walks->shapes.arena, &variable->spec, sizeof(**spec));
        (*spec)->shape = shapes_add(&walks->shapes, variable->type);
    }
    return *spec;
}

static void depend_on(struct walks *walks, const uint64_t *clock)
{
    if (!walks->clocks.count || *vector_last(&walks->clocks) != clock)
        vector_push(&walks->clocks, clock);
}

// The first of the sorted addresses that is not below this one, or their end.
static const uint64_t *first_from(const address_list *list, uint64_t address)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->items[middle] < address)
            low = middle + 1;
        else
            high = middle;
    }
    return list->items + low;
}

static void note_unknown(struct walks *walks, const struct page *page, uint64_t address,
                         size_t size)
{
    for (size_t at = address % LOG_PAGE_SIZE, end = at + size, part; at < end; at += part) {
        part = part_in_line(at, end - at);
        uint64_t known = page && page->data ? page->data->known[at / LINE_SIZE] : 0;
        walks->unknown = ((walks->unknown ^ (~known & line_mask(at, part))) * 0x9e3779b97f4a7c15 +
                          (walks->unknown >> 32)) |
                         1;
    }
}

// Bytes that were never seen read as 0. The walk copies many that nothing shows.
static bool read_memory(void *context, uint64_t address, void *out, size_t size)
{
    struct walk_in_run *walk = context;
    struct replay *replay = walk->walks->replay;
    bool is_own = address >= walk->own.start && address + size <= walk->own.end;
    bool is_whole = replay->memory.way.is_whole;
    if (is_whole && special_is_open(&replay->memory.special, address, address + size))
        walk->walks->has_open_bytes = true;
    walk->walks->has_stale_bytes |= run_memory_is_stale(&replay->memory, address, size);
    for (size_t done = 0, part; done < size; done += part) {
        size_t offset = (address + done) % LOG_PAGE_SIZE;
        part = part_in_page(address + done, size - done);
        const struct page *page = run_memory_page(&replay->memory, address + done, part);
        if (is_whole && !run_memory_knows(&replay->memory, page, address + done, part)) {
            note_unknown(walk->walks, page, address + done, part);
            walk->walks->is_small &= !is_own;
            is_own = false;
        }
        if (!page || !page->data) {
            memset((uint8_t *)out + done, 0, part);
            depend_on(walk->walks, &replay->memory.page_added_at);
            continue;
        }
        copy_bytes((uint8_t *)out + done, page->data->bytes + offset, part);
        for (size_t line = offset / LINE_SIZE; !is_own && line * LINE_SIZE < offset + part; line++)
            depend_on(walk->walks, &page->data->marks[line]);
    }
    const address_list *withheld = &replay->notes.withheld;
    for (const uint64_t *at = withheld->count ? first_from(withheld, address) : NULL;
         at && at < withheld->items + withheld->count && *at - address < size; at++)
        if (!((uint8_t *)out)[*at - address])
            ((uint8_t *)out)[*at - address] = UINT8_MAX;
    return true;
}

static uint64_t find_extent(void *context, uint64_t address)
{
    const struct replay *replay = ((struct walk_in_run *)context)->walks->replay;
    const address_list *unreadable = &replay->notes.unreadable;
    uint64_t extent = ranges_extent(&replay->memory.mappings, address);
    const uint64_t *end = unreadable->count ? first_from(unreadable, address) : NULL;
    return end && end < unreadable->items + unreadable->count ? MIN(extent, *end - address)
                                                              : extent;
}

bool walks_are_current(struct replay *replay, uint64_t address, uint64_t size)
{
    const struct visit_notes *notes = &replay->notes;
    return run_memory_read(&replay->memory, address, NULL, size) &&
           (!special_is_open(&replay->memory.special, address, address + size) ||
            (notes->is_torn && ranges_extent(&notes->certain, address) >= size));
}

static bool is_certain(void *context, uint64_t address, uint64_t size)
{
    struct walk_in_run *walk = context;
    if (walk->reach)
        return ranges_extent(&walk->reach->bytes, address) >= size;
    if (walks_are_current(walk->walks->replay, address, size))
        return true;
    // The value has to be read anew once they are known.
    uint8_t first;
    read_memory(walk, address, &first, sizeof(first));
    return false;
}

// What an earlier step logged of a frame may long be false.
static bool is_trusted(const struct visit_reach *reach, const struct region_fact *fact,
                       uint64_t address)
{
    return !reach || reach->has_all_regions || fact->kind == REGION_GLOBAL ||
           (reach->has_all_blocks && !region_is_on_stack(fact->kind)) ||
           ranges_extent(&reach->regions, address);
}

// Whether all of its first FRESH_BYTES are unset.
static bool is_untouched(struct walks *walks, const struct region_fact *block)
{
    struct run_memory *memory = &walks->replay->memory;
    uint64_t end = MIN(block->end, block->start + FRESH_BYTES);
    for (uint64_t at = block->start, part; at < end; at += part) {
        part = part_in_line(at % LOG_PAGE_SIZE, end - at);
        const struct page *page = run_memory_page(memory, at, part);
        const struct page_bytes *data = page ? page->data : NULL;
        if (data && mask_has_any(data->known, at % LOG_PAGE_SIZE, part))
            return false;
        depend_on(walks,
                  data ? &data->marks[at % LOG_PAGE_SIZE / LINE_SIZE] : &memory->page_added_at);
    }
    return block->start < end && !special_find(&memory->special, block->start, end);
}

static void find_region(struct walker *walker, uint64_t address, struct region *region)
{
    struct walk_in_run *walk = (struct walk_in_run *)walker;
    struct walks *walks = walk->walks;
    struct replay *replay = walks->replay;
    const struct page *page;
    const struct region_fact *fact = run_memory_region(&replay->memory, address, &page);
    depend_on(walks, page ? &page->read.regions_changed_at : &replay->memory.page_added_at);
    *region = (struct region){ .kind = REGION_UNKNOWN };
    if (!fact || !is_trusted(walk->reach, fact, address))
        return;
    *region = (struct region){ fact->kind, fact->start, fact->end, .flags = fact->flags,
                               .since = fact->since };
    if (fact->kind == REGION_HEAP && replay->memory.way.is_whole && is_untouched(walks, fact))
        region->flags |= REGION_IS_FRESH;
    const struct stored_types *types = &replay->schema->types;
    if (region_is_gone(fact->kind)) {
        region->site = fact->origin <= replay->schema->sites.count ? fact->origin : 0;
    } else if (fact->origin && fact->origin <= types->by_number.count) {
        struct shape *shape =
            shapes_add(&walks->shapes, &types->by_number.items[fact->origin - 1]->view.type);
        table_ref type = shape_memory_type(&walks->shapes, shape);
        region->type = walks->tables.is_full ? NULL : table_at(walker, type);
    }
    walker->overflowed |= walks->tables.is_full;
}

static const struct table_layout *find_derived(struct walker *walker,
                                               const struct table_layout *declared, uint64_t vtable)
{
    struct walks *walks = ((struct walk_in_run *)walker)->walks;
    struct debug_type *type = schema_derived(
        walks->replay->schema, shapes_at(&walks->shapes, declared->shape)->type, vtable);
    if (!type)
        return NULL;
    struct shape *shape = shape_static_part(shapes_add(&walks->shapes, type));
    table_ref layout = shape_layout(&walks->shapes, shape, walks->limits.depth - 1)->ref;
    walker->overflowed |= walks->tables.is_full;
    return walks->tables.is_full ? NULL : table_at(walker, layout);
}

// Sets `overflowed` in *walk if it needs more room.
static bool try_walk(struct walk_in_run *walk, const struct stored_variable *variable,
                     const struct variable_place *place)
{
    struct walks *walks = walk->walks;
    struct shapes *shapes = &walks->shapes;
    const struct variable_spec *spec = walks_spec(walks, variable);
    struct shape *shape = variable_captured_shape(shapes, spec);
    const struct layout *layout =
        shape_layout(shapes, shape_static_part(shape), walks->limits.depth);
    uint64_t dimensions[MOST_DIMENSIONS];
    size_t dimensions_size = spec->dimension_count * sizeof(*dimensions);
    static const uint8_t nothing;
    walk->walker.overflowed = walks->tables.is_full;
    if (walks->tables.is_full || place->size < dimensions_size ||
        (!place->address && place->size - dimensions_size < layout->table.size))
        return false;
    if (dimensions_size)
        memcpy(dimensions, place->bytes, dimensions_size);
    walks->is_small = place->address && !dimensions_size && layout->table.size <= SMALL_VARIABLE;
    walk->own =
        (struct readable_range){ place->address,
                                 place->address + (walks->is_small ? layout->table.size : 0) };
    walk->walker.tables = walks->tables.bytes;
    return walk_variable(&walk->walker,
                         &(struct walk_root){
                             .layout = table_at(&walk->walker, layout->ref),
                             .budget = variable_budget(shapes, spec),
                             .address = place->address,
                             .assembled = place->address ? NULL
                                          : place->size  ? place->bytes + dimensions_size
                                                         : &nothing,
                             .dimensions = dimensions,
                             .dimension_count = spec->dimension_count,
                             .points_to_dimensions = shape->type->kind == DEBUG_POINTER,
                         });
}

static bool make_room(struct walks *walks)
{
    if (walks->tables.is_full && walks->tables.capacity < LARGEST_TABLES) {
        walks_reserve(walks, walks->tables.capacity * 4);
        return true;
    }
    if (walks->tables.is_full || walks->record.capacity >= LARGEST_RECORD)
        return false;
    buffer_reserve(&walks->record, walks->record.capacity * 2);
    return true;
}

enum place_state walks_walk(struct walks *walks, const struct stored_variable *variable,
                            const struct variable_place *place, const struct visit_reach *reach)
{
    enum place_state state = place->state;
    bool is_walked = false, has_bytes = state == PLACE_PRESENT || state == PLACE_GARBAGE;
    struct walk_in_run walk;
    walks->record.size = 0;
    buffer_reserve(&walks->record, FIRST_RECORD - 1);
    do {
        uint8_t *start = (uint8_t *)walks->record.bytes;
        vector_reserve(&walks->queue, walks->record.capacity / sizeof(struct record_piece) / 2);
        walks->clocks.count = walks->unknown = walks->is_small = walks->has_open_bytes = false;
        walks->has_stale_bytes = false;
        walk = (struct walk_in_run){
            .walker = { .read = read_memory,
                        .context = &walk,
                        .find_region = find_region,
                        .find_derived = find_derived,
                        .keeps_links = true,
                        .extent = find_extent,
                        .is_certain =
                            reach || walks->replay->memory.way.is_whole ? is_certain : NULL,
                        .queue = walks->queue.items,
                        .queue_capacity = walks->queue.capacity,
                        .next = start + sizeof(struct record_variable),
                        .end = start + walks->record.capacity },
            .walks = walks,
            .reach = reach,
        };
        is_walked = has_bytes && variable->is_readable && try_walk(&walk, variable, place) &&
                    !walk.walker.overflowed;
    } while (walk.walker.overflowed && make_room(walks));
    if (has_bytes && (!is_walked || walks->replay->memory.error))
        state = PLACE_LOST;
    is_walked &= state != PLACE_LOST;
    struct record_variable *header = (struct record_variable *)walks->record.bytes;
    walks->record.size =
        is_walked ? (size_t)(walk.walker.next - (uint8_t *)header) : sizeof(*header);
    *header =
        (struct record_variable){ place->address, (uint32_t)(walks->record.size - sizeof(*header)),
                                  is_walked                   ? RECORD_WALKED
                                  : state == PLACE_UNREADABLE ? RECORD_UNREADABLE
                                                              : RECORD_ABSENT };
    return state;
}

void walks_free(struct walks *walks)
{
    forget_shapes(walks);
    vector_free(&walks->queue);
    vector_free(&walks->clocks);
    buffer_free(&walks->record);
}

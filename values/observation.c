#include "values/observation.h"

#include "base/alloc.h"
#include "values/shape/shown.h"
#include "values/walk/walk.h"

#include <string.h>

// One variable being added.
struct adding {
    struct observation *out;
    const struct variable_spec *variable;
    struct variable_place *place;
    uint64_t text_row; // the length of the rows of its VLA of char, or 0
    // Of the object at hand: where it lies, or else where its bytes go.
    uint64_t address;
    uint8_t *own;
};

void observation_begin(struct observation *self, size_t variable_count)
{
    self->places.count = self->reads.count = self->regions.count = self->derived.count = 0;
    self->unreadable.count = self->withheld.count = self->code.count = 0;
    self->is_partial = false;
    vector_reserve(&self->places, variable_count);
    if (self->scratch.blocks)
        arena_reset(&self->scratch);
}

static inline void add_read(struct observation *self, uint64_t address, const uint8_t *bytes,
                            uint64_t size)
{
    if (size && address + size > address)
        vector_push(&self->reads, (struct memory_read){ address, size, bytes });
}

static void show(void *context, uint64_t offset, const uint8_t *bytes, uint64_t size)
{
    struct adding *adding = context;
    struct observation *self = adding->out;
    struct memory_read *last = self->reads.count ? vector_last(&self->reads) : NULL;
    if (adding->own)
        memcpy(adding->own + offset, bytes, size);
    else if (last && last->address + last->size == adding->address + offset &&
             last->bytes + last->size == bytes)
        last->size += size;
    else
        add_read(self, adding->address + offset, bytes, size);
}

static void withhold(void *context, uint64_t offset)
{
    struct adding *adding = context;
    if (adding->own)
        adding->own[offset] = UINT8_MAX;
    else
        vector_push(&adding->out->withheld, adding->address + offset);
}

static void add_code(struct observation *self, const struct layout *layout, const uint8_t *packed)
{
    for (uint32_t i = 0; i < layout->code_count; i++) {
        uint64_t word = *(const loose_word *)(packed + layout->code[i]);
        if (word)
            vector_push(&self->code, word);
    }
}

static void add_object(struct adding *adding, const struct shape *shape, const uint8_t *packed,
                       uint32_t budget)
{
    struct observation *self = adding->out;
    const struct layout *layout = shape->plain->layout;
    if (self->is_near)
        shown_visit(self->shapes, shape, packed, budget,
                    &(struct shown_visitor){ show, withhold, adding });
    else
        for (const struct table_span *span = layout->spans;
             span < layout->spans + layout->table.span_count; span++)
            show(adding, span->offset, packed + span->packed_at, span->size);
}

// A variable that has no address carries its bytes, behind its dimensions.
static void add_own_bytes(struct adding *adding, const struct shape *shape, const uint8_t *packed,
                          uint32_t budget)
{
    struct variable_place *place = adding->place;
    uint64_t size = shape->type->size;
    if (size > MOST_ASSEMBLED) {
        place->state = PLACE_LOST;
        return;
    }
    uint8_t *bytes = arena_zeroed(&adding->out->scratch, place->size + size, 1);
    if (place->size)
        memcpy(bytes, place->bytes, place->size);
    adding->own = bytes + place->size;
    add_object(adding, shape, packed, budget);
    adding->own = NULL;
    place->bytes = bytes;
    place->size += (uint32_t)size;
}

static void add_text_rows(struct adding *adding, const uint8_t *bytes, uint64_t count)
{
    for (uint64_t at = 0, size; at < count; at += size) {
        size = MIN(adding->text_row, count - at);
        shown_visit_text(adding->out->shapes, at, bytes + at, size,
                         &(struct shown_visitor){ show, withhold, adding });
    }
}

static void add_row(struct adding *adding, const struct shape *shape, const uint8_t *packed,
                    const struct record_piece *piece)
{
    struct observation *self = adding->out;
    const struct table_layout *layout = &shape->layout->table;
    bool is_whole = layout->packed_size == layout->size &&
                    (!self->is_near || (shape->is_dense && piece->budget >= shape->cost));
    if (self->is_near && adding->text_row && shape->type->kind == DEBUG_CHAR && layout->size == 1)
        add_text_rows(adding, packed, piece->count);
    else if (is_whole)
        add_read(self, adding->address, packed, piece->count * layout->size);
    else
        for (uint32_t i = 0; i < piece->count; i++, adding->address += layout->size)
            add_object(adding, shape, packed + (size_t)i * layout->packed_size, piece->budget);
}

static bool add_piece(struct adding *adding, const struct record_item *item, const uint8_t *at)
{
    struct observation *self = adding->out;
    const struct shape *shape = shapes_at(self->shapes, item->detail);
    struct record_piece piece;
    if (!shape || !shape->layout || item->size < sizeof(piece) - sizeof(*item))
        return false;
    memcpy(&piece, at, sizeof(piece));
    const struct layout *layout = shape->layout;
    const loose_word *addresses = (const loose_word *)(at + sizeof(piece));
    uint64_t addresses_size = item->kind == ITEM_GATHERED ? piece.count * sizeof(uint64_t) : 0;
    const uint8_t *packed = at + sizeof(piece) + addresses_size;
    if (sizeof(piece) + addresses_size + (uint64_t)piece.count * layout->table.packed_size >
        sizeof(*item) + item->size)
        return false;
    if (!layout->table.packed_size)
        return true;
    for (uint32_t i = 0; layout->code_count && i < piece.count; i++)
        add_code(self, layout, packed + (size_t)i * layout->table.packed_size);
    adding->address = item->kind == ITEM_ROOT ? adding->place->address : item->address;
    if (item->kind != ITEM_GATHERED && adding->address)
        add_row(adding, shape, packed, &piece);
    else if (item->kind == ITEM_ROOT && piece.count)
        add_own_bytes(adding, shape, packed, piece.budget);
    for (uint32_t i = 0; addresses_size && i < piece.count; i++)
        if ((adding->address = addresses[i]))
            add_object(adding, shape, packed + (size_t)i * layout->table.packed_size, piece.budget);
    return true;
}

static void add_text(struct observation *self, const struct record_item *item, const uint8_t *bytes)
{
    bool withholds =
        self->is_near && item->size && item->detail == (TEXT_TOO_LONG | TEXT_HAS_EXTRA);
    add_read(self, item->address, bytes, item->size - withholds);
    if (withholds)
        vector_push(&self->withheld, item->address + item->size - 1);
}

// A word with a high byte set is no length, and may be data that no value shows. The near way then
// logs only that this byte is not 0.
static void add_cookie(struct observation *self, const struct record_item *item,
                       const uint8_t *bytes)
{
    uint32_t at = item->size;
    while (at > sizeof(uint32_t) && !bytes[at - 1])
        at--;
    if (self->is_near && at > sizeof(uint32_t))
        vector_push(&self->withheld, item->address + at - 1);
    else
        add_read(self, item->address, bytes, item->size);
}

bool region_answer_read(const uint8_t *item, size_t size, struct region_answer *answer)
{
    struct record_region region = { 0 };
    if (size == sizeof(region))
        memcpy(&region, item, sizeof(region));
    else if (size == sizeof(region.item))
        memcpy(&region.item, item, sizeof(region.item));
    else
        return false;
    *answer = (struct region_answer){ region.item.address,
                                      region.start,
                                      region.start + region.size,
                                      region.origin,
                                      region.item.detail & ((1 << REGION_KIND_BITS) - 1),
                                      region.item.detail >> REGION_KIND_BITS & REGION_FLAGS,
                                      0 };
    return region.item.kind == ITEM_REGION && answer->kind <= REGION_RETURNED &&
           (answer->kind == REGION_UNKNOWN
                ? size == sizeof(region.item)
                : answer->address >= answer->start && answer->address <= answer->end &&
                      answer->end < UINT64_MAX);
}

static bool add_item(struct adding *adding, const struct record_item *item, const uint8_t *at)
{
    struct observation *self = adding->out;
    const uint8_t *payload = at + sizeof(*item);
    struct region_answer answer;
    switch (item->kind) {
    case ITEM_ROOT:
    case ITEM_OBJECTS:
    case ITEM_GATHERED:
        return add_piece(adding, item, at);
    case ITEM_TEXT:
        add_text(self, item, payload);
        return true;
    case ITEM_BYTES:
        add_read(self, item->address, payload, item->size);
        return true;
    case ITEM_UNSHOWN:
        add_read(self, item->address, payload, self->is_near ? 0 : item->size);
        return true;
    case ITEM_COOKIE:
        add_cookie(self, item, payload);
        return true;
    case ITEM_REGION:
        if (!region_answer_read(at, sizeof(*item) + item->size, &answer))
            return false;
        vector_push(&self->regions, answer);
        return true;
    case ITEM_DERIVED:
        if (item->size == sizeof(uint64_t))
            vector_push(&self->derived, (struct derived_answer){ item->address, item->detail,
                                                                 *(const loose_half *)payload });
        return item->size == sizeof(uint64_t);
    case ITEM_UNREADABLE:
        vector_push(&self->unreadable, item->address);
        return true;
    default:
        return item->kind <= ITEM_VOID;
    }
}

static bool add_walked(struct adding *adding, const uint8_t *at, const uint8_t *end, bool has_root)
{
    struct variable_place *place = adding->place;
    size_t dimensions_size = adding->variable->dimension_count * sizeof(uint64_t);
    if ((size_t)(end - at) < dimensions_size + (has_root ? sizeof(struct record_piece) : 0))
        return false;
    if (dimensions_size) {
        place->bytes = arena_copy(&adding->out->scratch, at, dimensions_size);
        place->size = (uint32_t)dimensions_size;
        at += dimensions_size;
        if (variable_has_text_rows(adding->out->shapes, adding->variable))
            adding->text_row = *(const loose_word *)(at - sizeof(uint64_t));
    }
    struct record_item item;
    for (bool is_first = true; at < end; is_first = false) {
        if ((size_t)(end - at) < sizeof(item))
            return false;
        memcpy(&item, at, sizeof(item));
        size_t size = sizeof(item) + RECORD_PADDED(item.size);
        if (size > (size_t)(end - at) || is_first != (item.kind == ITEM_ROOT) ||
            !add_item(adding, &item, at))
            return false;
        if (place->state == PLACE_GARBAGE) // what garbage points to is not shown
            break;
        at += size;
    }
    return true;
}

static bool add_flat(struct adding *adding, const uint8_t *bytes, uint32_t size)
{
    struct observation *self = adding->out;
    const struct shape *shape = variable_captured_shape(self->shapes, adding->variable)->plain;
    if (!shape->layout || shape->layout->table.packed_size != size)
        return false;
    add_code(self, shape->layout, bytes);
    adding->address = adding->place->address;
    if (adding->address)
        add_object(adding, shape, bytes, UINT32_MAX);
    else
        add_own_bytes(adding, shape, bytes, UINT32_MAX);
    return true;
}

// Returns where the variable's contents start, or NULL if they are not there.
static inline const uint8_t *open_variable(const uint8_t *at, const uint8_t *end,
                                           struct record_variable *header)
{
    if ((size_t)(end - at) < sizeof(*header))
        return NULL;
    memcpy(header, at, sizeof(*header));
    at += sizeof(*header);
    return RECORD_PADDED(header->size) <= (size_t)(end - at) ? at : NULL;
}

const uint8_t *observation_skip(const uint8_t *at, const uint8_t *end)
{
    struct record_variable header;
    return (at = open_variable(at, end, &header)) ? at + RECORD_PADDED(header.size) : end;
}

static void add_contents(struct observation *self, const struct variable_spec *variable,
                         const struct record_variable *header, const uint8_t *bytes)
{
    struct variable_place *place = vector_last(&self->places);
    struct adding adding = { self, variable, place, 0, 0, NULL };
    if (header->state >= RECORD_ABSENT && place->state == PLACE_PRESENT)
        place->state = header->state == RECORD_ABSENT ? PLACE_ABSENT : PLACE_UNREADABLE;
    else if (header->state >= RECORD_ABSENT || place->state == PLACE_UNSET ||
             (place->state == PLACE_GARBAGE && self->is_near))
        place->state = PLACE_UNSET;
    else if (!(header->state == RECORD_FLAT ? add_flat(&adding, bytes, header->size)
                                            : add_walked(&adding, bytes, bytes + header->size,
                                                         header->state == RECORD_WALKED)))
        *place = (struct variable_place){ .state = PLACE_LOST };
}

const uint8_t *observation_add(struct observation *self, const struct variable_spec *variable,
                               enum place_state state, const uint8_t *at, const uint8_t *end)
{
    struct variable_place *place = &self->places.items[self->places.count++];
    struct record_variable header;
    if (!(at = open_variable(at, end, &header))) {
        *place = (struct variable_place){ .state = PLACE_LOST };
        return end;
    }
    *place = (struct variable_place){ header.address, state, 0, NULL };
    if (header.state != RECORD_PLACED || header.size)
        add_contents(self, variable, &header, at);
    return at + RECORD_PADDED(header.size);
}

void observation_free(struct observation *self)
{
    vector_free(&self->places);
    vector_free(&self->reads);
    vector_free(&self->regions);
    vector_free(&self->derived);
    vector_free(&self->unreadable);
    vector_free(&self->withheld);
    vector_free(&self->code);
    arena_free(&self->scratch);
}

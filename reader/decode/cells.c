#include "reader/decode/cells.h"

#include "base/alloc.h"
#include "reader/decode/values.h"

// Places can hold each other in cycles, or so that each level doubles the size.
enum { MAX_RESOLVED_BYTES = 8 << 20, MAX_HOPS = 16 };

struct stored_cell {
    struct arena arena;
    const struct value *value;
};

void cells_set(struct cells *cells, struct decoding *decoding, const struct json_node *payload)
{
    uint64_t place = member_number(decoding, payload, "place");
    const struct json_node *value = node_member(payload, "new_value");
    struct stored_cell *cell = map_get(&cells->by_place, place);
    if (!cell) {
        cell = NEW(struct stored_cell);
        map_put(&cells->by_place, place, cell);
    }
    struct arena *usual = decoding->arena;
    arena_reset(&cell->arena);
    decoding->arena = &cell->arena;
    cell->value = decode_value(decoding, value ? value : node_member(payload, "value"));
    decoding->arena = usual;
}

void cells_set_item(struct cells *cells, struct decoding *decoding, const struct json_node *payload)
{
    const struct stored_cell *cell =
        map_get(&cells->by_place, member_number(decoding, payload, "place"));
    uint64_t index = member_number(decoding, payload, "index");
    uint64_t item_place = member_number(decoding, payload, "item_place");
    if (!cell || !value_has_items(cell->value) || index >= cell->value->count) {
        decoding_fail(decoding, "AssignCompoundItem names an item that no CompoundValue has");
        return;
    }
    struct value *item = (struct value *)&cell->value->items[index]; // in the cell's own arena
    *item = (struct value){ .kind = VALUE_CELL, .type = item->type, .address = item_place };
}

struct resolving {
    const struct cells *cells;
    struct arena *arena;
    size_t bytes_left;
};

static struct value resolve(struct resolving *resolving, struct value value, unsigned nesting)
{
    static const char UNKNOWN[] = "<not recorded>";
    for (unsigned hops = 0; value.kind == VALUE_CELL; hops++) {
        const struct stored_cell *cell = map_get(&resolving->cells->by_place, value.address);
        if (!cell || hops == MAX_HOPS)
            return (struct value){
                .kind = VALUE_ERROR, .count = strlen(UNKNOWN), .type = value.type, .text = UNKNOWN
            };
        value = *cell->value;
    }
    bool has_items = value_has_items(&value);
    size_t size = value.count * (has_items ? sizeof(value) : 1);
    if (size > resolving->bytes_left || (has_items && nesting >= VALUE_MAX_NESTING))
        return (struct value){ .kind = VALUE_OMITTED, .type = value.type };
    resolving->bytes_left -= size;
    if (value_has_text(&value))
        value.text = arena_copy(resolving->arena, value.text, size);
    if (value.kind == VALUE_ERROR) // no recorder has both places and garbage
        value.garbage = NULL;
    if (has_items) {
        struct value *items = arena_alloc(resolving->arena, size);
        for (uint32_t i = 0; i < value.count; i++)
            items[i] = resolve(resolving, value.items[i], nesting + 1);
        value.items = items;
    }
    return value;
}

const struct value *cells_resolve(const struct cells *cells, struct arena *arena,
                                  const struct value *value)
{
    struct value copy = resolve(&(struct resolving){ cells, arena, MAX_RESOLVED_BYTES }, *value, 0);
    return arena_copy(arena, &copy, sizeof(copy));
}

void cells_free(struct cells *cells)
{
    map_each(entry, &cells->by_place) {
        arena_free(&((struct stored_cell *)entry->value)->arena);
        free(entry->value);
    }
    map_free(&cells->by_place);
}

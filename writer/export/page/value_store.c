#include "writer/export/page/value_store.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "model/value_text.h"
#include "writer/export/page/numbers.h"

enum page_kind {
    PAGE_NODE,
    PAGE_INTEGER,
    PAGE_NUMBER,
    PAGE_WORD,
    PAGE_STRING,
    PAGE_NULL,
    PAGE_ADDRESS,
    PAGE_POINTER,
    PAGE_SEQUENCE,
    PAGE_STRUCT,
    PAGE_ABSENT,
    PAGE_LINK,
};

enum {
    KIND_BITS = 4,
    CUT_ABSENCE = ABSENCE_UNRECORDED + 1,
    KNOWN_NODES = 1 << 20,
    LONGEST_INLINE = 24
};

// Turns the end of `out` into a node. Returns where that is.
static uint32_t move_to_node(struct value_store *store, struct buffer *out, size_t start)
{
    if (!store->known)
        store->known = alloc_zeroed(KNOWN_NODES, sizeof(*store->known));
    size_t size = out->size - start;
    uint32_t *known = &store->known[page_hash(out->bytes + start, size) % KNOWN_NODES];
    if (*known + size > store->nodes.size ||
        memcmp(store->nodes.bytes + *known, out->bytes + start, size) != 0) {
        *known = (uint32_t)store->nodes.size;
        buffer_add(&store->nodes, out->bytes + start, size);
    }
    out->size = start;
    return *known;
}

static void begin(struct value_store *store, const struct value *value, enum page_kind kind,
                  unsigned detail, struct buffer *out)
{
    buffer_add_byte(out, (char)(kind | detail << KIND_BITS));
    page_add_number(out, contents_type(store->contents, value->type));
}

// With the text that `show` gives it, so the page has no rules of its own for that.
static void add_leaf(struct value_store *store, const struct value *value, enum page_kind kind,
                     unsigned detail, struct buffer *out)
{
    store->text.size = 0;
    value_text(&store->text, value, 0);
    begin(store, value, kind, detail, out);
    page_add_bytes(out, store->text.bytes, store->text.size);
}

static void add_integer(struct value_store *store, const struct value *value, struct buffer *out)
{
    bool is_plain = !(value->type && value->type->kind == TYPE_CHAR) &&
                    (uint64_t)value->integer + PAGE_LARGEST_NUMBER / 2 < PAGE_LARGEST_NUMBER;
    if (!is_plain) {
        add_leaf(store, value, PAGE_NUMBER, 0, out);
        return;
    }
    begin(store, value, PAGE_INTEGER, 0, out);
    page_add_signed(out, value->integer);
}

static void add_value(struct value_store *store, const struct value *value, struct buffer *out);

static void add_pointer(struct value_store *store, const struct value *pointer, struct buffer *out)
{
    struct object_link link;
    bool is_link = value_as_link(pointer->items, &link);
    begin(store, pointer, is_link ? PAGE_LINK : PAGE_POINTER, 0, out);
    page_add_number(out, page_address(pointer->address));
    if (!is_link) {
        page_add_number(out, page_address(pointer->block));
        value_store_add(store, pointer->items, out);
        return;
    }
    page_add_number(out, link.object);
    page_add_number(out, link.depth);
    page_add_number(out, MIN(link.length, PAGE_LARGEST_NUMBER));
}

static void add_parts(struct value_store *store, const struct value *value, struct buffer *out)
{
    const struct value *items = value->items;
    bool has_places =
        value->kind == VALUE_SEQUENCE && value->count && !value->block && items->place;
    begin(store, value, value->kind == VALUE_STRUCT ? PAGE_STRUCT : PAGE_SEQUENCE, has_places, out);
    page_add_number(out, value->count);
    if (value->kind == VALUE_SEQUENCE) {
        page_add_number(out, MIN(value->omitted, PAGE_LARGEST_NUMBER));
        page_add_number(out, page_address(value->block));
    }
    for (uint32_t i = 0; has_places && i < value->count; i++)
        page_add_signed(out, (int64_t)(page_address(items[i].place) -
                                       (i ? page_address(items[i - 1].place) : 0)));
    for (uint32_t i = 0; i < value->count; i++)
        value_store_add(store, &value->items[i], out);
}

static void add_value(struct value_store *store, const struct value *value, struct buffer *out)
{
    switch ((enum value_kind)value->kind) {
    case VALUE_STRUCT:
    case VALUE_SEQUENCE:
        add_parts(store, value, out);
        break;
    case VALUE_REFERENCE:
        add_pointer(store, value, out);
        break;
    case VALUE_ADDRESS:
        add_leaf(store, value, PAGE_ADDRESS, value->cut, out);
        break;
    case VALUE_INT:
        add_integer(store, value, out);
        break;
    case VALUE_BIG_INT:
    case VALUE_FLOAT:
        add_leaf(store, value, PAGE_NUMBER, 0, out);
        break;
    case VALUE_STRING:
        add_leaf(store, value, PAGE_STRING, value->cut, out);
        page_add_number(out, page_address(value->address));
        page_add_number(out, value->count);
        break;
    case VALUE_NONE:
        add_leaf(store, value, PAGE_NULL, 0, out);
        break;
    case VALUE_ERROR:
    case VALUE_OMITTED:
        add_leaf(store, value, PAGE_ABSENT,
                 value->kind == VALUE_OMITTED ? CUT_ABSENCE : value_absence(value), out);
        break;
    default:
        add_leaf(store, value, PAGE_WORD, 0, out);
    }
}

void value_store_add(struct value_store *store, const struct value *value, struct buffer *out)
{
    size_t start = out->size;
    add_value(store, value, out);
    if (out->size - start > LONGEST_INLINE) {
        uint32_t node = move_to_node(store, out, start);
        buffer_add_byte(out, PAGE_NODE);
        page_add_number(out, node);
    }
}

void value_store_free(struct value_store *store)
{
    buffer_free(&store->nodes);
    buffer_free(&store->text);
    free(store->known);
}

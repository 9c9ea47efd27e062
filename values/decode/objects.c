#include "base/alloc.h"
#include "model/absence.h"
#include "values/decode/certainty.h"
#include "values/decode/reader.h"
#include "values/decode/restyle.h"
#include "values/shape/memory_types.h"

#include <string.h>

static void set_missing(struct value *out)
{
    value_set_text(out, VALUE_ERROR, NOT_CAPTURED);
}

static void set_omitted(struct value *out)
{
    out->kind = VALUE_OMITTED;
    out->cut = CUT_ELEMENTS;
}

static struct value *add_items(struct value_reader *reader, enum value_kind kind, uint64_t count,
                               struct value *out)
{
    struct value *items = arena_alloc(reader->source.arena, count * sizeof(*items));
    out->kind = kind;
    out->items = items;
    out->count = (uint32_t)count;
    return items;
}

static bool open_piece(struct value_reader *reader, uint64_t at, struct shape *shape,
                       struct piece *piece)
{
    const struct layout *layout = shape_static_part(shape)->plain->layout;
    const struct record_piece *header = (const void *)reader_bytes(reader, at, sizeof(*header));
    if (!layout || !reader->pieces_left || !header || header->item.kind > ITEM_GATHERED ||
        header->item.detail != layout->table.shape)
        return false;
    reader->pieces_left--;
    const uint64_t *addresses = (const uint64_t *)(header + 1);
    bool is_gathered = header->item.kind == ITEM_GATHERED;
    const uint8_t *packed = (const uint8_t *)(addresses + (is_gathered ? header->count : 0));
    *piece = (struct piece){
        layout,
        packed,
        packed + RECORD_PADDED((uint64_t)header->count * layout->table.packed_size),
        header->count,
        MIN(header->budget, reader->shapes->limits.elements),
        header->item.kind == ITEM_ROOT ? reader->source.address : header->item.address,
        is_gathered ? addresses : NULL,
    };
    return true;
}

static struct piece_object object_of(const struct piece *piece, uint64_t index)
{
    const struct table_layout *table = &piece->layout->table;
    return (struct piece_object){ piece->layout, piece->packed + index * table->packed_size,
                                  piece->links + index * table->pointer_count * sizeof(uint32_t), 0,
                                  piece->addresses ? piece->addresses[index]
                                                   : piece->address + index * table->size };
}

static enum certainty certainty_of(const struct value_reader *reader,
                                   const struct piece_object *object, uint64_t offset,
                                   uint64_t size)
{
    return object->address ? reader_certainty(reader, object->address + offset, size)
                           : BYTES_CERTAIN;
}

static const uint8_t *object_bytes(const struct piece_object *object, uint64_t offset,
                                   uint64_t size)
{
    const struct table_layout *table = &object->layout->table;
    if (table->packed_size == table->size && offset + size <= table->size)
        return object->packed + offset;
    int64_t at = layout_packed_at(object->layout, offset, size);
    return at < 0 ? NULL : object->packed + at;
}

// An array of `length` chars, of which `available` were captured.
static void set_chars(struct value_reader *reader, uint64_t address, const uint8_t *bytes,
                      uint64_t available, uint64_t length, bool ends_at_nul, struct value *out)
{
    uint64_t size = MIN(available, length);
    size = ends_at_nul ? strnlen((const char *)bytes, size) : size;
    bool goes_on = size == available && size < length;
    out->kind = VALUE_STRING;
    out->text = (const char *)bytes;
    out->count = (uint32_t)MIN(size, reader->shapes->limits.text);
    out->cut = goes_on || size > out->count ? CUT_TEXT : CUT_NONE;
    certainty_mark_text(reader, address, !out->cut && size < length, out);
}

static void read_part(struct value_reader *reader, struct piece_object *object, struct shape *shape,
                      uint64_t offset, uint32_t budget, struct value *out);

static void end_sequence(struct value_reader *reader, uint64_t length, struct value *out)
{
    out->omitted = length - out->count;
    out->cut = out->omitted ? CUT_ELEMENTS : CUT_NONE;
    certainty_cut_unrecorded(reader, out);
    certainty_mark_whole(reader, out);
}

bool read_run(struct value_reader *reader, uint64_t at, struct shape *element, uint64_t length,
              struct value *out)
{
    struct piece piece;
    if (!open_piece(reader, at, element, &piece) ||
        piece.count > MIN(length, reader->shapes->limits.elements))
        return false;
    struct value *items = add_items(reader, VALUE_SEQUENCE, piece.count, out);
    reader->nesting++;
    for (uint32_t i = 0; i < piece.count; i++) {
        struct piece_object object = object_of(&piece, i);
        read_part(reader, &object, element, 0, piece.budget, &items[i]);
        if (piece.addresses && !items[i].place)
            items[i].place = object.address;
    }
    reader->nesting--;
    end_sequence(reader, length, out);
    return true;
}

static bool is_optimised_out(const struct value_reader *reader, const struct piece_object *object,
                             uint64_t first_bit, uint64_t bit_count)
{
    const uint8_t *gaps =
        object->packed == reader->source.bytes + sizeof(struct record_piece) ? reader->gaps : NULL;
    for (uint64_t at = first_bit; gaps && at < first_bit + bit_count && at / 8 < MOST_ASSEMBLED;
         at++)
        if (gaps[at / 8] >> at % 8 & 1)
            return true;
    return false;
}

static void read_members(struct value_reader *reader, struct piece_object *object,
                         const struct shape *shape, uint64_t offset, uint32_t budget,
                         struct value *out)
{
    struct value *items = add_items(reader, VALUE_STRUCT, shape->type->member_count, out);
    struct budget_split split = budget_split_begin(shape, budget);
    for (size_t i = 0; i < shape->type->member_count; i++) {
        const struct debug_member *member = &shape->type->members[i];
        uint32_t share = budget_split_next(&split, shape->members[i]);
        if (share && member->virtual_slot) {
            reader_begin(reader, shape->members[i], &items[i]);
            read_virtual_base(reader, object, shape->members[i], offset, &items[i]);
            continue;
        }
        if (!share || !member->bit_size) {
            read_part(reader, object, shape->members[i], offset + member->offset, share, &items[i]);
            if (style_of(shape->type) == VIEW_ANY && object->address)
                items[i].place = object->address + offset + member->offset;
            continue;
        }
        uint64_t size = member_bit_bytes(member);
        const uint8_t *bytes = object_bytes(object, offset + member->offset, size);
        reader_begin(reader, shape->members[i], &items[i]);
        if (is_optimised_out(reader, object, (offset + member->offset) * 8 + member->bit_offset,
                             member->bit_size))
            value_set_text(&items[i], VALUE_ERROR, OPTIMIZED_OUT);
        else if (bytes)
            scalar_read_bits(reader->source.arena, member, bytes, &items[i]);
        else
            set_missing(&items[i]);
        certainty_mark(reader, certainty_of(reader, object, offset + member->offset, size),
                       &items[i]);
    }
    certainty_mark_whole(reader, out);
}

static void read_elements(struct value_reader *reader, struct piece_object *object,
                          const struct shape *shape, uint64_t offset, uint32_t budget,
                          struct value *out)
{
    bool is_complex = shape->type->kind == DEBUG_COMPLEX;
    uint64_t shown = is_complex ? 2 : shape_elements_shown(shape, budget);
    struct value *items = add_items(reader, is_complex ? VALUE_STRUCT : VALUE_SEQUENCE, shown, out);
    for (uint64_t i = 0; i < shown; i++)
        read_part(reader, object, shape->element, offset + i * shape->element->type->size, budget,
                  &items[i]);
    if (!is_complex)
        end_sequence(reader, shape->type->count, out);
}

static void read_active_variant(struct value_reader *reader, struct piece_object *object,
                                struct shape *shape, uint64_t offset, uint32_t budget,
                                struct value *out)
{
    const struct debug_member *tag = shape->type->tag;
    const uint8_t *bytes =
        tag ? object_bytes(object, offset + tag->offset, tag->type->size) : object->packed;
    const struct debug_member *variant = bytes ? variant_for(shape->type, bytes) : NULL;
    if (!bytes)
        set_missing(out);
    else if (tag ? is_optimised_out(reader, object, (offset + tag->offset) * 8, tag->type->size * 8)
                 : shape->type->member_count > 1)
        value_set_text(out, VALUE_ERROR, tag ? "<optimized out>" : "<unknown type>");
    else if (!variant)
        value_set_text(out, VALUE_ERROR, "<invalid>");
    else if (variant->type->kind == DEBUG_STRUCT && !variant->type->member_count)
        value_set_text(out, VALUE_RAW, variant->name);
    else
        read_part(reader, object, shape->members[variant - shape->type->members],
                  offset + variant->offset, budget, out);
}

static void read_variant(struct value_reader *reader, struct piece_object *object,
                         struct shape *shape, uint64_t offset, uint32_t budget, struct value *out)
{
    const struct debug_member *tag = shape->type->tag;
    enum certainty certainty =
        tag ? certainty_of(reader, object, offset + tag->offset, tag->type->size) : BYTES_CERTAIN;
    bool was_in_last_seen = reader->is_in_last_seen;
    reader->is_in_last_seen |= certainty != BYTES_CERTAIN;
    read_active_variant(reader, object, shape, offset, budget, out);
    reader->is_in_last_seen = was_in_last_seen;
    certainty_mark(reader, certainty, out);
}

// It keeps its own name, unless its contents have a type that changes.
static void read_wrapper(struct value_reader *reader, struct piece_object *object,
                         struct shape *shape, uint64_t offset, uint32_t budget, struct value *out)
{
    const struct type *own = out->type;
    read_part(reader, object, shape->members[0], offset + shape->type->members->offset, budget,
              out);
    if (out->type == type_of(reader->source.types, shape->members[0]))
        out->type = own;
}

// A container is as certain as the words that say where its elements are.
static enum certainty certainty_of_leaf(const struct value_reader *reader,
                                        const struct piece_object *object,
                                        const struct debug_type *type, uint64_t offset)
{
    enum { X87_BYTES = 10 }; // the rest is padding, which no store writes
    if (type->kind != DEBUG_CONTAINER)
        return certainty_of(reader, object, offset,
                            type->kind == DEBUG_X87 ? X87_BYTES : type->size);
    const struct table_container *container = &view_of(type)->container;
    enum certainty worst = BYTES_CERTAIN;
    for (size_t i = 0; reader->source.lookups->certainty && i < COUNT_OF(container->at); i++) {
        enum certainty word =
            certainty_of(reader, object, offset + container->at[i], sizeof(uint64_t));
        // A short string keeps its text in the place of its capacity.
        worst = i > 1 && word == BYTES_UNSET ? worst : MAX(worst, word);
    }
    return worst;
}

static void read_present_leaf(struct value_reader *reader, struct piece_object *object,
                              struct shape *shape, uint64_t offset, const uint8_t *bytes,
                              struct value *out)
{
    const struct debug_type *type = shape->type;
    enum certainty certainty = certainty_of_leaf(reader, object, type, offset);
    bool was_in_last_seen = reader->is_in_last_seen;
    reader->is_in_last_seen |= certainty != BYTES_CERTAIN;
    if (type->kind == DEBUG_CONTAINER) {
        read_container(reader, object, shape, offset, out);
        restyle(reader, type, out);
    } else if (type->kind == DEBUG_POINTER && type->size == sizeof(uint64_t)) {
        memcpy(&out->address, bytes, sizeof(out->address));
        read_pointer(reader, object, shape, offset, out);
    } else {
        scalar_read(reader->source.arena, type, bytes, out);
    }
    reader->is_in_last_seen = was_in_last_seen;
    certainty_mark(reader, certainty, out);
}

static void read_leaf(struct value_reader *reader, struct piece_object *object, struct shape *shape,
                      uint64_t offset, struct value *out)
{
    const struct debug_type *type = shape->type;
    uint64_t size =
        type->kind == DEBUG_ARRAY ? layout_leaf_size(reader->shapes, shape) : type->size;
    const uint8_t *bytes = size ? object_bytes(object, offset, size) : object->packed;
    if (type->kind == DEBUG_OPAQUE || type->kind == DEBUG_VOID || type->kind == DEBUG_FUNCTION)
        value_set_text(out, VALUE_ERROR, "<unknown type>");
    else if (!bytes)
        set_missing(out);
    else if (is_optimised_out(reader, object, offset * 8, size * 8))
        value_set_text(out, VALUE_ERROR, OPTIMIZED_OUT);
    else if (type->kind == DEBUG_ARRAY)
        set_chars(reader, object->address ? object->address + offset : 0, bytes, size, type->size,
                  style_of(type) != VIEW_TEXT, out);
    else
        read_present_leaf(reader, object, shape, offset, bytes, out);
}

// A class without data has no byte that anything writes.
static bool holds_data(const struct shape *shape)
{
    if (!type_has_members(shape->type))
        return !shape->element || holds_data(shape->element);
    for (size_t i = 0; i < shape->type->member_count; i++)
        if (holds_data(shape->members[i]))
            return true;
    return false;
}

static bool is_wholly_unset(const struct value_reader *reader, const struct piece_object *object,
                            const struct shape *shape, uint64_t offset)
{
    const struct value_lookups *lookups = reader->source.lookups;
    return lookups->certainty && object->address && (shape->element || shape->type->member_count) &&
           shape->type->size && !flexible_member(shape->type) &&
           lookups->is_wholly_unset(lookups->context, object->address + offset,
                                    shape->type->size) &&
           holds_data(shape);
}

static void read_wholly_unset(struct value_reader *reader, struct piece_object *object,
                              struct shape *shape, uint64_t offset, uint32_t budget,
                              struct value *out)
{
    struct value *parts = arena_alloc(reader->source.arena, sizeof(*parts));
    reader->is_in_unset = true;
    read_part(reader, object, shape, offset, budget, parts);
    reader->is_in_unset = false;
    certainty_mark(reader, BYTES_UNSET, out);
    out->has_unset_parts = value_has_parts(parts);
    out->garbage = out->has_unset_parts ? parts : NULL;
}

static void read_part(struct value_reader *reader, struct piece_object *object, struct shape *shape,
                      uint64_t offset, uint32_t budget, struct value *out)
{
    enum debug_type_kind kind = shape->type->kind;
    bool keeps_parts = reader->keeps_parts || reader->is_in_unset;
    reader->keeps_parts = false;
    reader_begin(reader, shape, out);
    if (!budget || reader->nesting >= VALUE_MAX_NESTING ||
        ++reader->parts > most_parts(&reader->shapes->limits)) {
        set_omitted(out);
    } else if (!keeps_parts && is_wholly_unset(reader, object, shape, offset)) {
        read_wholly_unset(reader, object, shape, offset, budget, out);
    } else if (kind == DEBUG_ARRAY && !shape->type->size && !shape->type->is_view &&
               read_tail(reader, object, shape, offset, out)) {
        return;
    } else if (kind == DEBUG_ARRAY && shape_is_dynamic(shape)) {
        value_set_text(out, VALUE_ERROR, "<length unknown>"); // a flexible array member
    } else if (style_of(shape->type) == VIEW_HIDDEN) {
        out->kind = VALUE_OMITTED;
    } else if (style_of(shape->type) == VIEW_WRAPPER) {
        read_wrapper(reader, object, shape, offset, budget, out);
    } else if (kind == DEBUG_VARIANT) {
        read_variant(reader, object, shape, offset, budget, out);
    } else if (kind == DEBUG_STRUCT || kind == DEBUG_UNION) {
        reader->nesting++;
        read_members(reader, object, shape, offset, budget, out);
        restyle(reader, shape->type, out);
        reader->nesting--;
    } else if (kind == DEBUG_COMPLEX || (kind == DEBUG_ARRAY && !shape->is_text)) {
        reader->nesting++;
        read_elements(reader, object, shape, offset, budget, out);
        reader->nesting--;
    } else {
        read_leaf(reader, object, shape, offset, out);
    }
}

// The piece of a VLA is a flat run of its static elements; this one starts at the `first` of them.
static void read_dynamic(struct value_reader *reader, const struct piece *piece,
                         struct shape *shape, const uint64_t *dimensions, uint64_t first,
                         struct value *out)
{
    if (!shape_is_dynamic(shape)) {
        struct piece_object object = object_of(piece, first);
        read_part(reader, &object, shape, 0, piece->budget, out);
        return;
    }
    reader_begin(reader, shape, out);
    uint64_t available = piece->count - first, stride = 1;
    if (shape->is_text) {
        set_chars(reader, piece->address + first, piece->packed + first, available, dimensions[0],
                  true, out);
        return;
    }
    const uint64_t *inner = dimensions + 1;
    for (const struct shape *row = shape->element; shape_is_dynamic(row); row = row->element)
        if (__builtin_mul_overflow(stride, *inner++, &stride))
            stride = UINT64_MAX;
    uint64_t shown = stride && available ? (available - 1) / stride + 1 : 0;
    shown = MIN(MIN(shown, dimensions[0]), reader->shapes->limits.elements);
    struct value *items = add_items(reader, VALUE_SEQUENCE, shown, out);
    reader->nesting++;
    for (uint64_t i = 0; i < shown; i++)
        read_dynamic(reader, piece, shape->element, dimensions + 1, first + i * stride, &items[i]);
    reader->nesting--;
    end_sequence(reader, dimensions[0], out);
}

bool read_piece(struct value_reader *reader, uint64_t at, struct shape *shape, struct value *out)
{
    struct piece piece;
    if (!open_piece(reader, at, shape, &piece) ||
        (shape_is_dynamic(shape) ? !reader->dimensions : !piece.count))
        return false;
    read_dynamic(reader, &piece, shape, reader->dimensions, 0, out);
    if (out->kind == VALUE_STRUCT)
        out->block = piece.address;
    return true;
}

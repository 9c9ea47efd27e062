#include "values/decode/reader.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "base/path.h"
#include "model/absence.h"
#include "values/decode/certainty.h"
#include "values/walk/region.h"

#include <string.h>

static bool read_string(struct value_reader *reader, uint64_t at, bool is_pointer,
                        struct value *out)
{
    const struct record_item *text = (const void *)reader_bytes(reader, at, sizeof(*text));
    if (!text || text->kind != ITEM_TEXT)
        return false;
    enum text_end end = text->detail & ~TEXT_HAS_EXTRA;
    bool has_extra = text->detail & TEXT_HAS_EXTRA;
    out->kind = VALUE_STRING;
    out->is_text_pointer = is_pointer;
    out->text = (const char *)(text + 1);
    out->count = text->size - has_extra;
    out->address = text->address;
    out->cut = end == TEXT_WHOLE ? CUT_NONE : end == TEXT_TOO_LONG ? CUT_TEXT : CUT_UNREADABLE;
    certainty_mark_text(reader, text->address, has_extra && end == TEXT_WHOLE, out);
    return true;
}

// The layout lists pointers in the order in which they are read, though a small budget skips some.
static uint32_t link_of(const struct value_reader *reader, struct piece_object *object,
                        const struct shape *pointer, uint64_t offset)
{
    const struct layout *layout = object->layout;
    for (uint32_t i = object->next_pointer;
         !reader->follows_nothing && i < layout->table.pointer_count; i++) {
        uint32_t link;
        if (layout->pointers[i].offset != offset ||
            layout->pointer_shapes[i]->plain != pointer->plain)
            continue;
        memcpy(&link, object->links + i * sizeof(link), sizeof(link));
        object->next_pointer = i + 1;
        if (link != LINK_INACTIVE)
            return link;
    }
    return LINK_NOT_FOLLOWED;
}

// `link` leads to a piece. Returns where that is, behind any record_target.
static uint64_t open_link(const struct value_reader *reader, uint32_t link,
                          struct record_target *target)
{
    uint64_t at = (link & ~(uint32_t)LINK_FLAGS) - LINK_FIRST_PIECE;
    *target = (struct record_target){ .kind = REGION_UNKNOWN };
    if (!(link & LINK_HAS_TARGET))
        return at;
    if (reader_bytes(reader, at, sizeof(*target)))
        memcpy(target, reader->source.bytes + at, sizeof(*target));
    return at + sizeof(*target);
}

static void set_gone(const struct value_reader *reader, const struct record_target *target,
                     struct value *out)
{
    const struct value_lookups *lookups = reader->source.lookups;
    struct ending_place place = target->site
                                    ? lookups->ending_place(lookups->context, target->site - 1)
                                    : (struct ending_place){ 0 };
    bool is_freed = target->kind == REGION_FREED;
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, is_freed ? FREED_START : RETURNED_START);
    if (place.function && !is_freed)
        buffer_format(&text, " from %s", place.function);
    if (place.path)
        buffer_format(&text, " at %s:%u", path_file_name(place.path), place.line);
    buffer_add_byte(&text, '>');
    value_set_absent(out, is_freed ? ABSENCE_FREED : ABSENCE_RETURNED,
                     arena_string(reader->source.arena, buffer_string(&text)));
    out->freed_by = is_freed ? target->since : 0;
}

static void set_reference(const struct shape *pointer, const struct value *target,
                          struct value *out)
{
    out->kind = VALUE_REFERENCE;
    out->is_mutable = !pointer->target->type->is_const;
    out->count = 1;
    out->items = target;
}

// Returns the target, which the caller makes an absent value.
static struct value *set_dangling(struct value_reader *reader, struct shape *pointer,
                                  struct value *out)
{
    struct value *target = arena_alloc(reader->source.arena, sizeof(*target));
    reader_begin(reader, pointer->target, target);
    set_reference(pointer, target, out);
    return target;
}

// A text that is not there says nothing against the pointer to it.
static bool read_text_target(struct value_reader *reader, struct shape *pointer, uint64_t at,
                             struct value *out)
{
    struct value text = *out;
    if (!read_string(reader, at, true, &text))
        return false;
    if (value_absence(&text) == ABSENCE_UNSET || value_absence(&text) == ABSENCE_UNRECORDED)
        value_set_absent(set_dangling(reader, pointer, out), value_absence(&text), text.text);
    else
        *out = text;
    return true;
}

static bool read_target(struct value_reader *reader, struct shape *pointer, uint32_t link,
                        struct value *out)
{
    struct record_target known;
    uint64_t at = open_link(reader, link, &known);
    out->is_fresh = link & LINK_IS_FRESH;
    out->block = known.block == out->address ? 0 : known.block;
    if (region_is_gone(known.kind)) {
        set_gone(reader, &known, set_dangling(reader, pointer, out));
        return true;
    }
    if (pointer->is_text)
        return read_text_target(reader, pointer, at, out);
    if (shape_is_dynamic(pointer->target) && (reader->nesting || !reader->dimensions))
        return false;
    struct value *target = arena_alloc(reader->source.arena, sizeof(*target));
    if (known.length)
        *target = (struct value){ .type = type_table_run(reader->source.types, pointer->target) };
    reader->nesting++;
    reader->keeps_parts = !known.length;
    struct shape *shape =
        known.derived ? shapes_at(reader->shapes, known.derived - 1) : pointer->target;
    bool found = shape && (known.length && !shape_is_dynamic(shape)
                               ? read_run(reader, at, shape, known.length, target)
                               : read_piece(reader, at, shape, target));
    reader->nesting--;
    if (found)
        set_reference(pointer, target, out);
    return found;
}

bool read_tail(struct value_reader *reader, struct piece_object *object, struct shape *array,
               uint64_t offset, struct value *out)
{
    uint32_t link = link_of(reader, object, array, offset);
    if (link < LINK_FIRST_PIECE)
        return false;
    struct record_target known;
    uint64_t at = open_link(reader, link, &known);
    return array->is_text ? read_string(reader, at, false, out)
                          : read_run(reader, at, array->element, known.length, out);
}

static void set_unread(uint32_t link, struct value *out)
{
    if (link == LINK_NOT_FOLLOWED || link == LINK_NO_BUDGET)
        *out = (struct value){ VALUE_OMITTED, link == LINK_NO_BUDGET ? CUT_ELEMENTS : CUT_NONE,
                               .type = out->type };
    else
        value_set_text(out, VALUE_ERROR, link == LINK_INVALID ? "<invalid>" : NOT_CAPTURED);
}

static int compare_values(const void *left, const void *right)
{
    const struct value *a = left, *b = right;
    if (a->kind != b->kind)
        return COMPARE(a->kind, b->kind);
    if (a->kind == VALUE_INT || a->kind == VALUE_BOOL)
        return COMPARE(a->integer, b->integer);
    int order = 0;
    if (a->kind == VALUE_STRING || a->kind == VALUE_RAW)
        order = memcmp(a->text, b->text, MIN(a->count, b->count));
    else if (value_has_items(a))
        for (uint32_t i = 0; !order && i < MIN(a->count, b->count); i++)
            order = compare_values(&a->items[i], &b->items[i]);
    return order ? order : COMPARE(a->count, b->count);
}

// Rust seeds its hash tables at random, so their own order differs from run to run.
static bool read_elements_of(struct value_reader *reader, uint64_t at, struct shape *container,
                             uint64_t length, struct value *out)
{
    if (!read_run(reader, at, shape_target(reader->shapes, container), length, out))
        return false;
    const struct table_container *table = &view_of(container->type)->container;
    if (table->kind == CONTAINER_HASHED && out->kind == VALUE_SEQUENCE)
        qsort((void *)out->items, out->count, sizeof(*out->items), compare_values);
    if (table->kind >= CONTAINER_CHAIN && table->kind <= CONTAINER_TREE)
        out->link_words = MIN(table->element_offset / sizeof(uint64_t), MOST_LINK_WORDS);
    return true;
}

void read_container(struct value_reader *reader, struct piece_object *object,
                    struct shape *container, uint64_t offset, struct value *out)
{
    uint32_t link = link_of(reader, object, container, offset);
    struct record_target known = { .kind = REGION_UNKNOWN };
    uint64_t at = link < LINK_FIRST_PIECE ? UINT64_MAX : open_link(reader, link, &known);
    if (region_is_gone(known.kind))
        set_gone(reader, &known, out);
    else if (container->is_text ? read_string(reader, at, false, out)
                                : read_elements_of(reader, at, container, known.length, out))
        out->block = known.length && out->kind != VALUE_ERROR ? known.block : 0;
    else
        set_unread(link, out);
}

void read_virtual_base(struct value_reader *reader, struct piece_object *object, struct shape *base,
                       uint64_t offset, struct value *out)
{
    uint32_t link = link_of(reader, object, base, offset);
    if (link < LINK_FIRST_PIECE || !read_piece(reader, link - LINK_FIRST_PIECE, base, out))
        set_unread(link, out);
}

// rustc describes a function item, which has no bytes, just as it does a pointer to a function.
// What is read for one belongs to its neighbours.
static const char *function_text(struct value_reader *reader, struct shape *pointer,
                                 uint64_t address)
{
    const char *type = pointer->type->name;
    if ((!address && !strstr(type, "fn(")) ||
        shape_target(reader->shapes, pointer)->type->kind != DEBUG_FUNCTION)
        return NULL;
    const struct value_lookups *lookups = reader->source.lookups;
    const char *name = address ? lookups->function_name(lookups->context, address) : NULL;
    return !name && strstr(type, "fn(") ? "fn" : name;
}

void read_pointer(struct value_reader *reader, struct piece_object *object, struct shape *pointer,
                  uint64_t offset, struct value *out)
{
    static const enum value_cut cuts[] = { [LINK_NOT_FOLLOWED] = CUT_DEPTH,
                                           [LINK_UNREADABLE] = CUT_UNREADABLE,
                                           [LINK_CYCLE] = CUT_CYCLE,
                                           [LINK_NO_BUDGET] = CUT_ELEMENTS };

    const char *function = function_text(reader, pointer, out->address);
    if (function)
        value_set_text(out, VALUE_RAW, function);
    if (function || !out->address)
        return;
    uint32_t link = link_of(reader, object, pointer, offset);
    if (link == LINK_PAST_END) {
        value_set_absent(set_dangling(reader, pointer, out), ABSENCE_PAST_END, PAST_END_TEXT);
        return;
    }
    if (link >= LINK_FIRST_PIECE && read_target(reader, pointer, link, out))
        return;
    out->kind = VALUE_ADDRESS;
    out->cut = link < COUNT_OF(cuts) ? cuts[link] : CUT_DEPTH;
}

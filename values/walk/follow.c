#include "values/walk/follow.h"

#include "values/walk/extent.h"

enum { LARGEST_CLASS = 1 << 24, WATCHED_BEHIND_TEXT = 64 };

// Returns the link that stands for a pointer to nothing, or LINK_NOT_FOLLOWED for any other.
static uint32_t link_to_nothing(struct walk *walk, struct region *region, uint64_t address,
                                const struct table_type *wanted)
{
    if (region_is_gone(region->kind))
        return add_dangling(walk, region);
    if (region->kind == REGION_UNKNOWN || address < region->end || !wanted->size)
        return LINK_NOT_FOLLOWED;
    // Behind a variable may lie something without a name: a string literal, say.
    bool is_past = region->kind == REGION_HEAP ||
                   (wanted->size <= address - region->start &&
                    !(region->flags & REGION_IS_CONST && wanted->size == 1) &&
                    region_array_end(walk->walker, region, address - wanted->size, wanted, false));
    return is_past ? LINK_PAST_END : LINK_NOT_FOLLOWED;
}

// `shown` bytes have been added.
static uint32_t freshness(const struct region *region, uint64_t address, uint64_t shown)
{
    bool is_fresh = region->kind == REGION_HEAP && region->flags & REGION_IS_FRESH &&
                    address + shown <= region->start + FRESH_BYTES;
    return is_fresh ? LINK_IS_FRESH : 0;
}

// A local pointer to bytes gives its block no type, since a wrapper of malloc() holds every block
// that way.
static bool sets_block_type(const struct walk *walk, const struct piece_source *source,
                            const struct table_type *type)
{
    return type->size > 1 || source->depth > 1 || !walk->is_local;
}

static uint32_t follow_text(struct walk *walk, const struct piece_source *source,
                            struct region *region)
{
    const struct table_type *type = table_at(walk->walker, walk->limits->char_type);
    uint64_t address = source->address, room = UINT64_MAX;
    if (region->kind != REGION_UNKNOWN && address < region->end) {
        uint64_t end = region_array_end(walk->walker, region, address, type,
                                        sets_block_type(walk, source, type));
        if (end || region->type || region->kind == REGION_HEAP)
            room = (end ? end : region->end) - address;
    }
    uint32_t link = add_text(walk, address, room, true);
    return link < LINK_FIRST_PIECE
               ? link
               : link + freshness(region, address, smaller(room, walk->limits->text));
}

// A function that is given a buffer writes behind its NUL, and perhaps past its end. Only if each
// step has seen those bytes can a change be blamed on one line.
static void watch_behind_text(struct walker *walker, uint64_t address, const struct region *region)
{
    if (region->kind == REGION_UNKNOWN || region->flags & (REGION_IS_CONST | REGION_IS_ARGUMENTS) ||
        address >= region->end)
        return;
    uint64_t size = smaller(region->end - address, WATCHED_BEHIND_TEXT);
    struct record_item *item = extent_at(walker, address) >= size
                                   ? claim_item(walker, ITEM_UNSHOWN, 0, address, size)
                                   : NULL;
    if (item && !read_trusted(walker, address, item + 1, size))
        item->kind = ITEM_VOID;
}

// The links of a list or a tree whose nodes share one array each lead to one node.
static uint64_t length_at(const struct walk *walk, const struct table_type *type,
                          const struct piece_source *source, struct region *region)
{
    uint64_t address = source->address;
    if (region->kind == REGION_UNKNOWN || address >= region->end)
        return 0;
    uint64_t end =
        region_array_end(walk->walker, region, address, type, sets_block_type(walk, source, type));
    bool is_link =
        !type->is_scalar && source->parent->address - region->start < region->end - region->start;
    if (end <= address + type->size || is_link || !type->size)
        return region->flags & REGION_IS_ARGUMENTS && address == region->start;
    uint64_t length = quotient(end - address, type->size);
    return length > 1 ? length : 0;
}

static uint32_t follow_object(struct walk *walk, const struct table_layout *layout,
                              struct piece_source *source, struct region *region, bool is_single)
{
    uint64_t address = source->address;
    bool is_heap = region->kind == REGION_HEAP;
    struct record_target target = {
        .length =
            is_single ? 0 : length_at(walk, table_at(walk->walker, layout->type), source, region),
        .block = is_heap && region->start != address ? region->start : 0,
    };
    target.kind = target.length || target.block ? region->kind : REGION_UNKNOWN;
    source->count = target.length ? target.length : 1;
    source->tail_end = is_heap && region->start == address ? region->end : 0;
    uint32_t link = add_run(walk, layout, source, target);
    if (link < LINK_FIRST_PIECE)
        return link;
    return link + freshness(region, address, walk->latest_count * layout->size);
}

// NULL if the vtable is not known.
static const struct table_layout *
layout_by_vtable(struct walker *walker, const struct table_layout *declared, uint64_t vtable)
{
    const struct table_layout *actual = walker->find_derived(walker, declared, vtable);
    struct record_derived *out =
        actual ? claim_item(walker, ITEM_DERIVED, declared->shape, vtable, sizeof(out->actual))
               : NULL;
    if (out)
        out->actual = actual->shape;
    return actual;
}

// A C++ vtable says how far its object lies from the start of the whole one.
static const struct table_layout *
whole_object(struct walker *walker, const struct table_layout *declared, uint64_t *address)
{
    uint64_t vtable, to_top;
    if (!read_noted(walker, ITEM_BYTES, *address, &vtable, sizeof(vtable)) ||
        !read_noted(walker, ITEM_BYTES, vtable - 2 * sizeof(vtable), &to_top, sizeof(to_top)) ||
        -to_top > LARGEST_CLASS)
        return NULL;
    const struct table_layout *layout = layout_by_vtable(walker, declared, vtable);
    *address += layout ? to_top : 0;
    return layout;
}

static uint32_t follow_derived(struct walk *walk, const struct table_layout *layout,
                               const struct piece_source *source, struct region *region)
{
    bool is_inside = region->kind == REGION_HEAP && region->start != source->address;
    return add_run(walk, layout, source,
                   (struct record_target){ .block = is_inside ? region->start : 0,
                                           .kind = REGION_HEAP,
                                           .derived = layout->shape + 1 });
}

static bool is_enclosing(const struct piece_source *source, const struct table_layout *layout)
{
    for (const struct walk_object *above = source->parent; above; above = above->parent)
        if (above->address == source->address && above->layout == layout)
            return true;
    return false;
}

static uint32_t follow_live(struct walk *walk, const struct table_pointer *pointer,
                            struct piece_source *source, struct region *region, uint64_t vtable)
{
    const struct table_layout *declared = table_at(walk->walker, pointer->target),
                              *actual = declared;
    if (pointer->kind == POINTER_TO_ANY)
        actual = layout_by_vtable(walk->walker, declared, vtable);
    else if (declared->is_polymorphic)
        actual = whole_object(walk->walker, declared, &source->address);
    if (!actual && pointer->kind == POINTER_TO_ANY)
        return LINK_NOT_FOLLOWED;
    if (!actual || actual == declared)
        return follow_object(walk, declared, source, region,
                             !actual || pointer->kind == POINTER_TO_ONE);
    return is_enclosing(source, actual) ? LINK_CYCLE : follow_derived(walk, actual, source, region);
}

static uint32_t follow_into(struct walk *walk, const struct table_pointer *pointer,
                            struct piece_source *source, struct region *region, bool has_length,
                            uint64_t vtable)
{
    const struct table_layout *layout =
        pointer->target == TABLE_TEXT ? NULL : table_at(walk->walker, pointer->target);
    uint32_t link =
        link_to_nothing(walk, region, source->address,
                        table_at(walk->walker, layout ? layout->type : walk->limits->char_type));
    if (link != LINK_NOT_FOLLOWED)
        return link;
    if (!layout && pointer->detail == TEXT_IS_WRITABLE && source->depth == 1)
        watch_behind_text(walk->walker, source->address, region);
    if (!layout)
        return follow_text(walk, source, region);
    if (!has_length)
        return follow_live(walk, pointer, source, region, vtable);
    return source_is_readable(walk->walker, layout, source) ? add_piece(walk, layout, source)
                                                            : LINK_UNREADABLE;
}

uint32_t follow_pointer(struct walk *walk, const struct table_pointer *pointer,
                        struct piece_source *source, bool has_length, uint64_t vtable)
{
    struct walker *walker = walk->walker;
    const struct table_layout *layout =
        pointer->target == TABLE_TEXT ? NULL : table_at(walker, pointer->target);
    uint64_t address = source->address;
    if (!address || !walk->limits->depth || (layout && source->depth > walk->limits->depth))
        return LINK_NOT_FOLLOWED;
    if (layout && is_enclosing(source, layout))
        return LINK_CYCLE;
    if (layout && !walk->budget)
        return LINK_NO_BUDGET;
    struct region region;
    walker->find_region(walker, address, &region);
    uint32_t link = follow_into(walk, pointer, source, &region, has_length, vtable);
    note_region(walker, address, &region); // only now, as the pointer may have given it a type
    return link;
}

#include "values/walk/walk.h"

#include "values/walk/follow.h"

// A flexible array member takes the rest of its struct's block.
static uint32_t follow_tail(struct walk *walk, const struct table_pointer *tail,
                            struct piece_source *source)
{
    uint64_t end = source->parent->tail_end;
    if (end < source->address)
        return LINK_NOT_FOLLOWED;
    if (tail->target == TABLE_TEXT)
        return add_text(walk, source->address, end - source->address, true);
    const struct table_layout *layout = table_at(walk->walker, tail->target);
    uint64_t length = (end - source->address) / layout->size;
    source->count = walk->budget ? length : 0;
    return add_run(walk, layout, source,
                   (struct record_target){ .length = length, .kind = REGION_HEAP });
}

static uint32_t follow_virtual_base(struct walk *walk, const struct table_pointer *base,
                                    uint64_t vtable, struct piece_source *source)
{
    uint64_t distance;
    if (!source->parent->address ||
        !read_noted(walk->walker, ITEM_BYTES, vtable - base->detail, &distance, sizeof(distance)))
        return LINK_UNREADABLE;
    source->address += distance;
    if (!walk->budget)
        return LINK_NO_BUDGET;
    return add_run(walk, table_at(walk->walker, base->target), source,
                   (struct record_target){ .kind = REGION_UNKNOWN });
}

static uint32_t follow_container(struct walk *walk, const struct table_pointer *pointer,
                                 const uint8_t *bytes, struct piece_source *source)
{
    struct walker *walker = walk->walker;
    struct collection collection;
    walker->has_doubt = false;
    bool is_valid = collection_open(walker, table_at(walker, pointer->detail), bytes, &collection);
    if (walker->has_doubt)
        return LINK_NOT_FOLLOWED;
    if (!is_valid)
        return LINK_INVALID;
    if (collection.length) {
        struct region region;
        walker->find_region(walker, collection.data, &region);
        note_region(walker, collection.data, &region);
        if (region_is_gone(region.kind))
            return add_dangling(walk, &region);
    }
    uint32_t link;
    if (pointer->target == TABLE_TEXT) {
        link = add_text(walk, collection.data, collection.length, false);
    } else {
        source->address = collection.is_in_a_row ? collection.data : 0;
        source->count = walk->budget ? collection.length : 0;
        source->scattered = collection.is_in_a_row ? NULL : &collection;
        link = add_run(walk, table_at(walker, pointer->target), source,
                       (struct record_target){ .length = collection.length,
                                               .block = source->address,
                                               .kind = REGION_HEAP });
        source->scattered = NULL;
    }
    return link == LINK_UNREADABLE ? LINK_INVALID : link;
}

static inline bool is_active(const struct walker *walker, const uint8_t *packed,
                             table_ref guard_ref)
{
    while (guard_ref) {
        const struct table_guard *guard = table_at(walker, guard_ref);
        uint64_t tag = 0;
        copy_bytes((uint8_t *)&tag, packed + guard->packed_at, guard->size);
        if (((tag & guard->mask) - guard->low <= guard->span) == guard->is_outside)
            return false;
        guard_ref = guard->outer;
    }
    return true;
}

static uint64_t word_in(const uint8_t *packed, uint32_t at)
{
    return *(const loose_word *)(packed + at);
}

// True of most pointers, so it is asked first.
static inline bool leads_nowhere(const struct walk *walk, const struct walk_object *object,
                                 const uint8_t *packed, const struct table_pointer *pointer)
{
    return !pointer->target || pointer->least_budget > object->budget ||
           (pointer->kind <= POINTER_TO_ANY &&
            ((object->depth >= walk->limits->depth && pointer->target != TABLE_TEXT) ||
             !word_in(packed, pointer->packed_at)));
}

// Only pointers count towards the depth: the rest are parts of the object, wherever they lie.
static uint32_t follow_one(struct walk *walk, const struct walk_object *object, uint64_t index,
                           const struct table_pointer *pointer, const uint64_t *target_count)
{
    const uint8_t *packed = object->packed + index * object->layout->packed_size;
    if (!is_active(walk->walker, packed, pointer->guard))
        return LINK_INACTIVE;
    if (leads_nowhere(walk, object, packed, pointer))
        return LINK_NOT_FOLLOWED;
    struct piece_source source = { object->address + index * object->layout->size + pointer->offset,
                                   1, .parent = object, .depth = object->depth };
    switch (pointer->kind) {
    case POINTER_TAIL:
        return follow_tail(walk, pointer, &source);
    case POINTER_VIRTUAL_BASE:
        return follow_virtual_base(walk, pointer, word_in(packed, pointer->packed_at), &source);
    case POINTER_CONTAINER:
        return follow_container(walk, pointer, packed + pointer->packed_at, &source);
    default:
        source.address = word_in(packed, pointer->packed_at);
        source.count = target_count ? *target_count : 1;
        source.depth++;
        return follow_pointer(walk, pointer, &source, target_count,
                              pointer->kind == POINTER_TO_ANY
                                  ? word_in(packed, pointer->packed_at + sizeof(uint64_t))
                                  : 0);
    }
}

static inline uint64_t cost_behind(const struct walk *walk, const struct walk_object *object,
                                   uint64_t index, const struct table_pointer *pointer)
{
    const uint8_t *packed = object->packed + index * object->layout->packed_size;
    if (pointer->target == TABLE_TEXT || pointer->kind == POINTER_TAIL ||
        leads_nowhere(walk, object, packed, pointer) ||
        !is_active(walk->walker, packed, pointer->guard))
        return 0;
    return ((const struct table_layout *)table_at(walk->walker, pointer->target))->cost;
}

// Takes the pointers from the copy: another thread may have changed the original since. A long
// array behind one of them leaves the others their first elements.
static void follow_pointers(struct walk *walk, const struct walk_object *object,
                            const uint64_t *target_count)
{
    const struct table_layout *layout = object->layout;
    const struct table_pointer *pointers = table_at(walk->walker, layout->pointers);
    loose_half *links = (loose_half *)(object->packed + RECORD_PADDED((uint64_t)object->count *
                                                                      layout->packed_size));
    bool is_last = object->depth >= walk->limits->depth && !layout->has_parts_elsewhere;
    if (is_last && !layout->has_text && !keeps_links(walk->walker))
        return;
    bool shares = !is_last && (object->count > 1 || layout->pointer_count > 1);
    walk->reserved = 0;
    for (uint32_t i = 0; shares && i < object->count; i++)
        for (uint32_t k = 0; k < layout->pointer_count; k++)
            walk->reserved += cost_behind(walk, object, i, &pointers[k]);
    for (uint32_t i = 0; i < object->count; i++) {
        for (uint32_t k = 0; k < layout->pointer_count; k++) {
            walk->reserved -=
                walk->reserved ? smaller(walk->reserved, cost_behind(walk, object, i, &pointers[k]))
                               : 0;
            uint32_t link = follow_one(walk, object, i, &pointers[k], target_count);
            if (keeps_links(walk->walker))
                *links++ = link;
        }
    }
}

// Stores the dimensions and multiplies them. A product that overflows is never readable.
static uint64_t add_dimensions(struct walker *walker, const struct walk_root *root)
{
    uint64_t product = 1;
    uint64_t *out = claim(walker, root->dimension_count * sizeof(*out));
    for (uint32_t i = 0; out && i < root->dimension_count; i++) {
        out[i] = root->dimensions[i];
        if (__builtin_mul_overflow(product, out[i], &product))
            product = UINT64_MAX;
    }
    return product;
}

bool walk_place(struct walker *walker, const struct walk_root *root)
{
    uint64_t count = root->dimension_count ? add_dimensions(walker, root) : 1, size;
    return !root->is_unchecked || (!__builtin_mul_overflow(root->points_to_dimensions ? 1 : count,
                                                           root->layout->size, &size) &&
                                   extent_at(walker, root->address) >= size);
}

bool walk_variable(struct walker *walker, const struct walk_root *root)
{
    const struct table_layout *layout = root->layout;
    const struct table_type *type = table_at(walker, layout->type);
    struct walk walk = { walker, table_at(walker, 0), walker->next, root->budget,
                         .is_local = root->is_local && type->is_scalar };
    struct piece_source source = { root->address, 1, .assembled = root->assembled };
    uint64_t target_count = 1;
    if (root->dimension_count)
        *(root->points_to_dimensions ? &target_count : &source.count) =
            add_dimensions(walker, root);
    if (source.assembled ? source.count != 1
                         : root->is_unchecked && !source_is_readable(walker, layout, &source))
        return false;
    bool has_length = root->points_to_dimensions && root->dimension_count;
    if (add_piece(&walk, layout, &source) < LINK_FIRST_PIECE)
        return false;
    for (size_t i = 0; !root->follows_nothing && i < walk.queued; i++)
        follow_pointers(&walk, &walker->queue[i], !i && has_length ? &target_count : NULL);
    return true;
}

#include "values/shape/layout.h"

#include "base/alloc.h"
#include "values/shape/memory_types.h"

// Copying this much too many bytes is cheaper than a second span.
enum { SMALL_OBJECT = 256, SMALL_GAP = 32 };

enum { LARGEST_PACKED = 1 << 30, DEEPEST_CHAIN = 200 };

// A step from an object to one of its members or elements.
struct descent {
    const struct shape *whole;
    uint64_t index;
    const struct descent *outer;
};

struct found_pointer {
    uint64_t offset;
    struct shape *shape;
    enum pointer_kind kind;
    uint32_t detail;
    size_t guard; // an index plus one, or 0
    uint32_t least_budget;
};

struct found_guard {
    struct table_guard table;
    uint64_t offset;
    size_t outer;
    table_ref ref;
};

struct layout_scan {
    struct shapes *shapes;
    uint64_t size;
    uint32_t parts_left;
    size_t guard;                  // of the variant that is being scanned
    const struct descent *descent; // to the part that is being scanned
    VECTOR(struct table_span) spans;
    VECTOR(uint64_t) code;
    VECTOR(struct found_pointer) pointers;
    VECTOR(struct found_guard) guards;
};

static bool extend(struct table_span *span, uint64_t offset, uint64_t size)
{
    if (offset < span->offset || offset > span->offset + span->size + SMALL_GAP ||
        offset + size - span->offset > LARGEST_PACKED)
        return false;
    span->size = (uint32_t)MAX(span->size, offset + size - span->offset);
    return true;
}

static void need_bytes(struct layout_scan *scan, uint64_t offset, uint64_t size)
{
    if (size && size <= LARGEST_PACKED && offset + size <= scan->size &&
        !(scan->spans.count && extend(vector_last(&scan->spans), offset, size)))
        vector_push(&scan->spans, (struct table_span){ offset, 0, (uint32_t)size });
}

static uint32_t least_budget(const struct descent *descent)
{
    uint64_t budget = 1;
    for (; descent; descent = descent->outer) {
        const struct shape *whole = descent->whole;
        if (whole->type->kind != DEBUG_ARRAY)
            budget = deal_least_budget(whole, descent->index, budget);
        else if (descent->index)
            budget = MAX(budget, (descent->index + 1) * whole->element->cost);
    }
    return (uint32_t)MIN(budget, UINT32_MAX);
}

static void add_pointer(struct layout_scan *scan, uint64_t offset, uint64_t size,
                        struct shape *shape, enum pointer_kind kind, uint32_t detail)
{
    need_bytes(scan, offset, size);
    if (offset + size <= scan->size && offset <= UINT32_MAX)
        vector_push(&scan->pointers,
                    (struct found_pointer){ offset, shape, kind, detail, scan->guard,
                                            least_budget(scan->descent) });
}

static bool can_follow(struct shapes *shapes, struct shape *pointer)
{
    const struct debug_type *target = shape_static_part(shape_target(shapes, pointer))->type;
    bool has_value = (target->size || target->is_rust) && target->kind != DEBUG_VOID &&
                     target->kind != DEBUG_FUNCTION && target->kind != DEBUG_OPAQUE;
    return pointer->type->size == sizeof(uint64_t) && has_value &&
           style_of(target) != VIEW_HIDDEN && style_of(pointer->type) != VIEW_BLIND;
}

static void scan_pointer(struct layout_scan *scan, struct shape *pointer, uint64_t offset)
{
    if (shape_target(scan->shapes, pointer)->type->kind == DEBUG_FUNCTION)
        vector_push(&scan->code, offset);
    if (!can_follow(scan->shapes, pointer))
        return;
    if (style_of(pointer->type) == VIEW_DYN)
        add_pointer(scan, offset, 2 * sizeof(uint64_t), pointer, POINTER_TO_ANY, 0);
    else
        add_pointer(scan, offset, sizeof(uint64_t), pointer,
                    pointer->type->points_to_one ? POINTER_TO_ONE : POINTER_PLAIN, 0);
}

uint64_t layout_leaf_size(const struct shapes *shapes, const struct shape *leaf)
{
    if (leaf->type->kind == DEBUG_ARRAY) // one more byte tells whether the text goes on
        return MIN(leaf->type->size, (uint64_t)shapes->limits.text + 1);
    return leaf->type->kind == DEBUG_OPAQUE ? 0 : leaf->type->size;
}

static void scan_object(struct layout_scan *scan, struct shape *shape, uint64_t offset,
                        uint32_t budget);

static void scan_members(struct layout_scan *scan, const struct shape *shape, uint64_t offset,
                         uint32_t budget)
{
    struct budget_split split = budget_split_begin(shape, budget);
    struct descent descent = { shape, 0, scan->descent };
    scan->descent = &descent;
    for (size_t i = 0; i < shape->type->member_count; descent.index = ++i) {
        const struct debug_member *member = &shape->type->members[i];
        uint32_t share = budget_split_next(&split, shape->members[i]);
        if (share && member->virtual_slot)
            add_pointer(scan, offset, sizeof(uint64_t), shape->members[i], POINTER_VIRTUAL_BASE,
                        member->virtual_slot);
        else if (share && member->bit_size)
            need_bytes(scan, offset + member->offset, member_bit_bytes(member));
        else if (share)
            scan_object(scan, shape->members[i], offset + member->offset, share);
    }
    scan->descent = descent.outer;
}

static void scan_elements(struct layout_scan *scan, const struct shape *shape, uint64_t offset,
                          uint32_t budget)
{
    uint64_t shown = shape_is_dynamic(shape) ? 0 : shape_elements_shown(shape, budget);
    struct descent descent = { shape, 0, scan->descent };
    scan->descent = &descent;
    for (; descent.index < shown && scan->parts_left; descent.index++)
        scan_object(scan, shape->element, offset + descent.index * shape->element->type->size,
                    budget);
    scan->descent = descent.outer;
}

// The variant without a tag of its own is there whenever the tag is none of the others'.
static struct table_guard guard_of(const struct debug_type *type,
                                   const struct debug_member *variant)
{
    struct table_guard guard = { variant->has_tag ? variant->tag : UINT64_MAX,
                                 .mask = variant_tag_mask(type),
                                 .size = (uint8_t)type->tag->type->size,
                                 .is_outside = !variant->has_tag };
    uint64_t high = variant->has_tag ? variant->tag : 0;
    for (size_t i = 0; !variant->has_tag && i < type->member_count; i++) {
        guard.low = type->members[i].has_tag ? MIN(guard.low, type->members[i].tag) : guard.low;
        high = type->members[i].has_tag ? MAX(high, type->members[i].tag) : high;
    }
    guard.span = high - guard.low;
    return guard;
}

// A pointer that is followed in the wrong variant only costs time and budget.
static void scan_variants(struct layout_scan *scan, const struct shape *shape, uint64_t offset,
                          uint32_t budget)
{
    const struct debug_type *type = shape->type;
    size_t outer = scan->guard;
    if (type->tag)
        need_bytes(scan, offset + type->tag->offset, type->tag->type->size);
    for (size_t i = 0; i < type->member_count; i++) {
        if (type->tag && type->member_count > 1 && type->tag->type->size <= sizeof(uint64_t) &&
            offset + type->size <= scan->size) {
            vector_push(&scan->guards,
                        (struct found_guard){ guard_of(type, &type->members[i]),
                                              offset + type->tag->offset, outer, 0 });
            scan->guard = scan->guards.count;
        }
        scan_object(scan, shape->members[i], offset + type->members[i].offset, budget);
    }
    scan->guard = outer;
}

static void scan_object(struct layout_scan *scan, struct shape *shape, uint64_t offset,
                        uint32_t budget)
{
    enum debug_type_kind kind = shape->type->kind;
    if (!scan->parts_left)
        return;
    scan->parts_left--;
    if (kind == DEBUG_VARIANT) {
        scan_variants(scan, shape, offset, budget);
    } else if (kind == DEBUG_CONTAINER) {
        const struct table_container *container = &view_of(shape->type)->container;
        add_pointer(scan, offset, shape->type->size, shape, POINTER_CONTAINER,
                    table_add(scan->shapes->tables, container, sizeof(*container)));
    } else if (kind == DEBUG_STRUCT || kind == DEBUG_UNION) {
        scan_members(scan, shape, offset, budget);
    } else if (kind == DEBUG_ARRAY && !shape->is_text) {
        scan_elements(scan, shape, offset, budget);
    } else {
        need_bytes(scan, offset, layout_leaf_size(scan->shapes, shape));
        if (kind == DEBUG_POINTER)
            scan_pointer(scan, shape, offset);
    }
}

static int compare_spans(const void *a, const void *b)
{
    return COMPARE(((const struct table_span *)a)->offset, ((const struct table_span *)b)->offset);
}

// The members of a union come out of order. Returns the packed size.
static uint32_t merge_spans(struct layout_scan *scan)
{
    vector_sort(&scan->spans, compare_spans);
    size_t count = scan->spans.count;
    scan->spans.count = 0;
    for (size_t i = 0; i < count; i++)
        need_bytes(scan, scan->spans.items[i].offset, scan->spans.items[i].size);
    uint64_t packed_size = 0;
    vector_each(span, &scan->spans) {
        span->packed_at = (uint32_t)packed_size;
        packed_size += span->size;
    }
    if (packed_size <= LARGEST_PACKED)
        return (uint32_t)packed_size;
    scan->spans.count = scan->pointers.count = 0;
    return 0;
}

static table_ref store_guard(const struct layout *layout, struct layout_scan *scan, size_t number)
{
    struct found_guard *guard = number ? &scan->guards.items[number - 1] : NULL;
    if (guard && !guard->ref) {
        guard->table.outer = store_guard(layout, scan, guard->outer);
        guard->table.packed_at =
            (uint32_t)layout_packed_at(layout, guard->offset, guard->table.size);
        guard->ref = table_add(scan->shapes->tables, &guard->table, sizeof(guard->table));
    }
    return guard ? guard->ref : 0;
}

static void add_pointers(struct shapes *shapes, struct layout *layout, struct layout_scan *scan)
{
    size_t count = scan->pointers.count;
    struct table_pointer *pointers = alloc_zeroed(count, sizeof(*pointers));
    layout->pointer_shapes = arena_zeroed(&shapes->arena, count, sizeof(struct shape *));
    for (size_t i = 0; i < count; i++) {
        const struct found_pointer *found = &scan->pointers.items[i];
        bool is_text = found->shape->is_text && found->kind != POINTER_VIRTUAL_BASE;
        pointers[i] = (struct table_pointer){
            .packed_at = (uint32_t)layout_packed_at(layout, found->offset, sizeof(uint64_t)),
            .target = is_text ? TABLE_TEXT : 0,
            .kind = found->kind,
            .offset = (uint32_t)found->offset,
            .detail = found->detail,
            .guard = store_guard(layout, scan, found->guard),
            .least_budget = found->least_budget,
        };
        if (found->kind == POINTER_PLAIN && found->shape->is_text &&
            layout->table.size == sizeof(uint64_t) && !found->shape->target->type->is_const)
            pointers[i].detail = TEXT_IS_WRITABLE;
        layout->pointer_shapes[i] = found->shape;
        layout->table.has_text |= is_text;
        layout->table.has_parts_elsewhere |= found->kind > POINTER_TO_ANY;
    }
    layout->table.pointers = table_add(shapes->tables, pointers, count * sizeof(*pointers));
    layout->table.pointer_count = layout->table.pointers ? (uint32_t)count : 0;
    layout->pointers = table_get(shapes->tables, layout->table.pointers);
    free(pointers);
}

static void add_code(struct shapes *shapes, struct layout *layout, const struct layout_scan *scan)
{
    layout->code = arena_zeroed(&shapes->arena, scan->code.count, sizeof(*layout->code));
    vector_each(offset, &scan->code) {
        int64_t at = layout_packed_at(layout, *offset, sizeof(uint64_t));
        if (at >= 0)
            layout->code[layout->code_count++] = (uint32_t)at;
    }
}

static struct layout *make_layout(struct shapes *shapes, struct shape *shape)
{
    struct layout_scan scan = { shapes, shape->type->size,
                                .parts_left = most_parts(&shapes->limits) };
    if (shape->type->size <= SMALL_OBJECT)
        need_bytes(&scan, 0, shape->type->size);
    scan_object(&scan, shape, 0, shapes->limits.elements);
    const struct debug_member *tail = flexible_member(shape->type);
    if (tail)
        add_pointer(&scan, tail->offset, 0, shape->members[shape->type->member_count - 1],
                    POINTER_TAIL, 0);

    struct layout *layout = ARENA_NEW(&shapes->arena, struct layout);
    layout->table = (struct table_layout){ .size = shape->type->size,
                                           .cost = shape->cost,
                                           .packed_size = merge_spans(&scan),
                                           .type = shape_memory_type(shapes, shape),
                                           .shape = shape->index,
                                           .is_polymorphic = shape->type->is_polymorphic };
    layout->table.spans =
        table_add(shapes->tables, scan.spans.items, scan.spans.count * sizeof(struct table_span));
    layout->table.span_count = layout->table.spans ? (uint32_t)scan.spans.count : 0;
    layout->spans = table_get(shapes->tables, layout->table.spans);
    add_pointers(shapes, layout, &scan);
    add_code(shapes, layout, &scan);
    layout->ref = table_add(shapes->tables, &layout->table, sizeof(layout->table));
    vector_free(&scan.code);
    vector_free(&scan.spans);
    vector_free(&scan.pointers);
    vector_free(&scan.guards);
    return layout;
}

// Containers of containers count for no depth, so `chain` bounds them.
static const struct layout *reach(struct shapes *shapes, struct shape *shape, uint32_t depth,
                                  unsigned chain)
{
    shape = shape->plain;
    if (!shape->layout)
        shape->layout = make_layout(shapes, shape);
    struct layout *layout = shape->layout;
    if (layout->reach > depth || chain++ == DEEPEST_CHAIN)
        return layout;
    layout->reach = depth + 1;
    for (uint32_t i = 0; i < layout->table.pointer_count; i++) {
        struct shape *pointer = layout->pointer_shapes[i];
        struct table_pointer *table = &layout->pointers[i];
        if (table->target == TABLE_TEXT)
            continue;
        if (table->kind == POINTER_TAIL)
            table->target = reach(shapes, pointer->element, depth, chain)->ref;
        else if (table->kind == POINTER_VIRTUAL_BASE)
            table->target = reach(shapes, pointer, depth, chain)->ref;
        else if (table->kind == POINTER_CONTAINER)
            table->target = reach(shapes, shape_target(shapes, pointer), depth, chain)->ref;
        else if (depth)
            table->target =
                reach(shapes, shape_static_part(pointer->target), depth - 1, chain)->ref;
    }
    return layout;
}

const struct layout *shape_layout(struct shapes *shapes, struct shape *shape, uint32_t depth)
{
    return reach(shapes, shape, depth, 0);
}

int64_t layout_packed_at(const struct layout *layout, uint64_t offset, uint64_t size)
{
    const struct table_span *span = layout->spans;
    for (uint32_t left = layout->table.span_count; left > 1; left -= left / 2)
        span += span[left / 2].offset <= offset ? left / 2 : 0;
    if (!layout->table.span_count || offset < span->offset ||
        offset + size > span->offset + span->size)
        return -1;
    return (int64_t)(span->packed_at + offset - span->offset);
}

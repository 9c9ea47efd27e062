#include "values/walk/extent.h"

enum { MOST_NESTING = 12, COOKIE_SIZE = 8 };

// `count` objects of one type, end to end.
struct object_array {
    const struct table_type *type;
    uint64_t start, count;
};

static uint64_t run_end(const struct walker *walker, struct object_array run, uint64_t address,
                        uint32_t identity, unsigned nesting)
{
    uint64_t size = run.type->size, offset = address - run.start;
    uint64_t index = size && run.count > 1 && offset ? quotient(offset, size) : 0;
    offset -= index * size;
    if (index >= run.count || (offset >= size && !run.type->is_flexible))
        return 0;
    if (!offset && run.type->identity == identity)
        return run.count == TABLE_UNBOUNDED ? UINT64_MAX : run.start + run.count * size;
    const struct table_part *parts = table_at(walker, run.type->parts);
    for (uint32_t i = 0; nesting < MOST_NESTING && i < run.type->part_count; i++) {
        struct object_array inner = { table_at(walker, parts[i].type),
                                      address - offset + parts[i].offset, parts[i].count };
        uint64_t end =
            offset >= parts[i].offset ? run_end(walker, inner, address, identity, nesting + 1) : 0;
        if (end)
            return end;
    }
    return 0;
}

// A block that is no multiple of a struct holds one, and something else behind it.
static struct object_array run_in(const struct table_type *type, uint64_t start, uint64_t end)
{
    uint64_t size = end - start;
    uint64_t count =
        type->size && size > type->size && !type->is_flexible ? quotient(size, type->size) : 1;
    return (struct object_array){ type, start,
                                  type->is_scalar || count * type->size == size ? count : 1 };
}

static bool is_byte(const struct table_type *type)
{
    return type->is_scalar && type->size == 1;
}

static bool starts_with(const struct walker *walker, const struct table_type *type,
                        uint32_t identity)
{
    while (type->identity != identity && type->first)
        type = table_at(walker, type->first);
    return type->identity == identity;
}

// A pool of bytes stays one, whatever is put at its start. Any other type may have come from a
// stale pointer, and gives way.
static bool holds(const struct walker *walker, const struct table_type *known,
                  const struct table_type *wanted)
{
    return known && (is_byte(known) || starts_with(walker, known, wanted->identity));
}

bool block_type_gives_way(const struct walker *walker, const struct table_type *known,
                          const struct table_type *wanted)
{
    return !holds(walker, known, wanted) && !(known && is_byte(wanted));
}

// new[] puts the length before objects that have a destructor.
static bool follows_cookie(struct walker *walker, const struct region *block, uint64_t address,
                           const struct table_type *wanted)
{
    uint64_t length, size = block->end - block->start - COOKIE_SIZE;
    return block->end - block->start > COOKIE_SIZE && address >= block->start + COOKIE_SIZE &&
           read_noted(walker, ITEM_COOKIE, block->start, &length, sizeof(length)) &&
           length <= size && length * wanted->size == size;
}

uint64_t region_array_end(struct walker *walker, struct region *region, uint64_t address,
                          const struct table_type *wanted, bool sets_block_type)
{
    const struct table_type *type = region->type;
    uint64_t start = region->start;
    if (region->kind == REGION_HEAP && address == start) {
        type = holds(walker, type, wanted) ? type : wanted;
        if (sets_block_type && walker->set_block_type)
            walker->set_block_type(walker, region, wanted);
    } else if (region->kind == REGION_HEAP && !type && !wanted->is_scalar) {
        type = follows_cookie(walker, region, address, wanted) ? wanted : NULL;
        start += COOKIE_SIZE;
    } else if (!type && (region->kind == REGION_HEAP || region->flags & REGION_IS_ARGUMENTS)) {
        type = wanted;
    }
    if (!type)
        return 0;
    return smaller(region->end,
                   run_end(walker, run_in(type, start, region->end), address, wanted->identity, 0));
}

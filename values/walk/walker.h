// What a walk stands on: tables of types, some memory, and room for what it finds. The memory is
// that of the traced program, seen from inside or through ptrace, or that of a recorded run.
// The walk is freestanding: no library, no static data, no vector registers.
#pragma once
#include "values/walk/items.h"
#include "values/walk/ranges.h"
#include "values/walk/region.h"

#include <stddef.h>

typedef uint64_t __attribute__((may_alias, aligned(1))) loose_word;
typedef uint32_t __attribute__((may_alias, aligned(1))) loose_half;

// An object whose pointers are yet to be followed.
struct walk_object {
    const struct table_layout *layout;
    uint8_t *packed;
    uint64_t address;
    uint64_t tail_end; // of the block whose rest is its flexible array member, or 0
    uint32_t count, budget, depth;
    const struct walk_object *parent;
};

struct walker {
    const uint8_t *tables;
    const struct readable_ranges *ranges;
    uint64_t stack_pointer;
    // NULL inside the program, where a bad address faults.
    bool (*read)(void *context, uint64_t address, void *out, size_t size);
    void *context;

    // One address gets one answer throughout a step, so that a log can hold it as a fact.
    void (*find_region)(struct walker *self, uint64_t address, struct region *region);
    // A pointer of this type leads to the start of the block. May be NULL.
    void (*set_block_type)(struct walker *self, struct region *block,
                           const struct table_type *type);
    // What an object really is, or NULL if its vtable is not known.
    const struct table_layout *(*find_derived)(struct walker *self,
                                               const struct table_layout *declared,
                                               uint64_t vtable);

    // These three are for a recorded run alone.
    bool keeps_links;
    uint64_t (*extent)(void *context, uint64_t address);                // in place of `ranges`
    bool (*is_certain)(void *context, uint64_t address, uint64_t size); // NULL: all is

    struct walk_object *queue;
    size_t queue_capacity;
    uint8_t *next, *end; // where the items go; `next` is advanced past them
    bool overflowed;     // their room or the queue was too small: nothing is usable
    bool has_doubt;      // bytes that would steer the walk were not certain
};

// Whether the program's memory is this code's own. The probe is compiled knowing that.
static inline bool is_inside(const struct walker *walker)
{
    return !__STDC_HOSTED__ || !walker->read;
}

static inline bool keeps_links(const struct walker *walker)
{
    return __STDC_HOSTED__ && walker->keeps_links;
}

static inline bool may_doubt(const struct walker *walker)
{
    return __STDC_HOSTED__ && walker->is_certain;
}

static inline uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

// Many processors divide three times as fast in 32 bits.
static inline uint64_t quotient(uint64_t a, uint64_t b)
{
    return (a | b) >> 32 ? a / b : (uint32_t)a / (uint32_t)b;
}

// Touches no byte outside the source, whose neighbours may be unmapped.
static inline void copy_bytes(uint8_t *to, const uint8_t *from, size_t size)
{
    if (size >= 8) {
#pragma GCC unroll 4
        for (size_t at = 0; at + 8 < size; at += 8)
            *(loose_word *)(to + at) = *(const loose_word *)(from + at);
        *(loose_word *)(to + size - 8) = *(const loose_word *)(from + size - 8);
    } else if (size >= 4) {
        *(loose_half *)to = *(const loose_half *)from;
        *(loose_half *)(to + size - 4) = *(const loose_half *)(from + size - 4);
    } else if (size) {
        to[0] = from[0]; // NOLINT(clang-analyzer-core.NullDereference): 0 is never readable
        to[size / 2] = from[size / 2];
        to[size - 1] = from[size - 1];
    }
}

static inline const void *table_at(const struct walker *walker, table_ref ref)
{
    return walker->tables + ref;
}

// How many bytes can be read from the address on.
static inline uint64_t extent_at(const struct walker *walker, uint64_t address)
{
    if (__STDC_HOSTED__ && walker->extent)
        return walker->extent(walker->context, address);
    return readable_extent(walker->ranges, walker->stack_pointer, address);
}

static inline bool read_trusted(const struct walker *walker, uint64_t address, void *out,
                                size_t size)
{
    if (!is_inside(walker))
        return walker->read(walker->context, address, out, size);
    copy_bytes(out, (const uint8_t *)address, size);
    return true;
}

static inline bool read_checked(const struct walker *walker, uint64_t address, void *out,
                                size_t size)
{
    return extent_at(walker, address) >= size && read_trusted(walker, address, out, size);
}

// Room for `size` bytes whose padding is zero, or NULL after an overflow.
static inline void *claim(struct walker *walker, uint64_t size)
{
    uint8_t *start = walker->next;
    size = RECORD_PADDED(size);
    if (size > (uint64_t)(walker->end - start)) {
        walker->overflowed = true;
        return NULL;
    }
    walker->next += size;
    if (size)
        *(loose_word *)(walker->next - 8) = 0;
    return start;
}

// An item with room for `size` bytes behind it, or NULL after an overflow.
static inline void *claim_item(struct walker *walker, enum item_kind kind, uint32_t detail,
                               uint64_t address, uint64_t size)
{
    struct record_item *item = claim(walker, sizeof(*item) + size);
    if (item)
        *item = (struct record_item){ address, (uint32_t)size, kind, detail };
    return item;
}

static inline void note_unreadable(struct walker *walker, uint64_t address)
{
    claim_item(walker, ITEM_UNREADABLE, 0, address, 0);
}

// Adds an item if it is not.
static inline bool check_readable(struct walker *walker, uint64_t address, uint64_t size)
{
    uint64_t extent = extent_at(walker, address);
    if (extent < size)
        note_unreadable(walker, address + extent);
    return extent >= size;
}

// As read_checked(), and adds the bytes as an item of this kind.
static inline bool read_noted(struct walker *walker, enum item_kind kind, uint64_t address,
                              void *out, size_t size)
{
    if (!check_readable(walker, address, size))
        return false;
    if (may_doubt(walker) && !walker->is_certain(walker->context, address, size)) {
        walker->has_doubt = true;
        return false;
    }
    if (!read_trusted(walker, address, out, size)) {
        note_unreadable(walker, address + size - 1);
        return false;
    }
    struct record_item *item = claim_item(walker, kind, 0, address, size);
    if (item)
        copy_bytes((uint8_t *)(item + 1), out, size);
    return true;
}

// Adds the answer that `find_region` has given.
static inline void note_region(struct walker *walker, uint64_t address, const struct region *region)
{
    bool is_known = region->kind != REGION_UNKNOWN;
    struct record_region *out = claim_item(
        walker, ITEM_REGION, is_known ? region->kind | region->flags << REGION_KIND_BITS : 0,
        address, is_known ? sizeof(*out) - sizeof(out->item) : 0);
    if (!out || !is_known)
        return;
    out->start = region->start;
    out->size = region->end - region->start;
    out->origin = region->type ? region->type->shape + 1 : region->site;
}

// The part of locate.h that puts a variable together from its pieces.
#include "base/alloc.h"
#include "tracer/plan/locations/locate.h"

#include <string.h>

// Some bits of a part.
struct bits {
    uint64_t first, count;
};

static void combine(struct locator *locator, enum table_code code, uint64_t constant)
{
    if (!constant)
        return;
    locator_emit(locator, CODE_CONSTANT, constant);
    locator_emit(locator, code, 0);
}

static void append_top(struct locator *locator, struct bits bits)
{
    combine(locator, CODE_SHIFT_RIGHT, bits.first);
    locator_emit(locator, bits.count % 8 ? CODE_APPEND_BITS : CODE_APPEND,
                 bits.count % 8 ? bits.count : bits.count / 8);
}

static void add_bytes(struct locator *locator, const uint8_t *bytes, struct bits bits)
{
    for (uint64_t at = bits.first, end = at + bits.count, count; at < end; at += count) {
        uint64_t word = 0;
        count = MIN(end - at, 64 - at % 8);
        memcpy(&word, bytes + at / 8, (at % 8 + count + 7) / 8);
        locator_emit(locator, CODE_CONSTANT, word);
        append_top(locator, (struct bits){ at % 8, count });
    }
}

static void add_memory(struct locator *locator, struct expression address, struct bits bits)
{
    locator_add_expression(locator, address);
    combine(locator, CODE_ADD, bits.first / 8);
    bits.first %= 8;
    if (!bits.first && bits.count % 8 == 0) {
        locator_emit(locator, CODE_APPEND_MEMORY, bits.count / 8);
        return;
    }
    locator->failed |= bits.first + bits.count > 64;
    locator_emit(locator, CODE_LOAD, (bits.first + bits.count + 7) / 8);
    append_top(locator, bits);
}

static bool is_typed(struct expression expression)
{
    for (size_t i = 0; i < expression.count; i++)
        if (expression.operations[i].kind == OPERATION_CONVERT ||
            expression.operations[i].kind == OPERATION_REINTERPRET)
            return true;
    return false;
}

// How many bits it has at most. A register may be narrower than the variable that it holds.
static uint64_t capacity_of(const struct location_part *part)
{
    if (part->kind == PART_REGISTER)
        return part->dwarf_register < GENERAL_REGISTERS ? 64 : 128;
    if (part->kind == PART_VALUE)
        return is_typed(part->expression) ? 128 : 64;
    return part->kind == PART_BYTES || part->kind == PART_MEMORY ? UINT64_MAX : 0;
}

// Returns how many of the bits it has added.
static uint64_t add_part(struct locator *locator, const struct location_part *part,
                         struct bits bits)
{
    size_t before = locator->operations.count;
    if (bits.first >= capacity_of(part))
        return 0;
    bits.count = MIN(bits.count, capacity_of(part) - bits.first);
    if (part->kind == PART_BYTES) {
        add_bytes(locator, part->bytes, bits);
    } else if (part->kind == PART_MEMORY) {
        add_memory(locator, part->expression, bits);
    } else {
        if (part->kind == PART_REGISTER)
            locator_push_register(locator, part->dwarf_register, true);
        else
            locator_add_expression(locator, part->expression);
        append_top(locator, bits);
    }
    if (!locator->failed)
        return bits.count;
    locator->failed = false;
    locator->operations.count = before;
    return 0;
}

static void add_gap(struct locator *locator, uint64_t start, uint64_t end)
{
    if (start == end)
        return;
    locator_emit(locator, CODE_SKIP_BITS, end - start);
    locator->has_gaps = true;
    for (uint64_t bit = start; bit < end; bit++)
        locator->gaps[bit / 8] |= 1 << bit % 8;
}

static void assemble(struct locator *locator, const struct location *location, struct bits wanted)
{
    uint64_t start = 0, done = 0, known = 0;
    for (size_t i = 0; i < location->part_count && done < wanted.count; i++) {
        const struct location_part *part = &location->parts[i];
        uint64_t size = part->bit_size ? part->bit_size : part->size * 8;
        uint64_t end = size ? start + size : UINT64_MAX, next = wanted.first + done;
        if (next < end) {
            struct bits bits = { next - start + part->bit_offset,
                                 MIN(end - next, wanted.count - done) };
            uint64_t added = add_part(locator, part, bits);
            add_gap(locator, done + added, done + bits.count);
            known += added;
            done += bits.count;
        }
        start = end;
    }
    add_gap(locator, done, wanted.count);
    locator->failed |= !known;
}

void locator_add_slice(struct locator *locator, const struct location_list *locations,
                       uint64_t offset, uint64_t size)
{
    const struct location *location = locator_find(locator, locations);
    locator->has_gaps = locator->is_too_large = false;
    memset(locator->gaps, 0, sizeof(locator->gaps));
    if (!location || offset > UINT32_MAX || locator->failed) {
        locator->failed = true;
        return;
    }
    const struct location_part *first = location->parts;
    if (location_is_in_memory(location) && !first->bit_size &&
        (!first->size || first->size >= offset + size)) {
        locator_add_expression(locator, first->expression);
        combine(locator, CODE_ADD, offset);
        locator_emit(locator, CODE_LIES_AT, 0);
    } else if (size > MOST_ASSEMBLED) {
        locator->failed = locator->is_too_large = true;
    } else {
        assemble(locator, location, (struct bits){ offset * 8, size * 8 });
    }
}

void locator_add_variable(struct locator *locator, const struct location_list *locations,
                          uint64_t size)
{
    locator_add_slice(locator, locations, 0, size);
}

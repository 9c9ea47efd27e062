#include "dwarf/locations/die_location.h"

#include "dwarf/locations/address_list.h"
#include "dwarf/locations/expression.h"

#include <stdlib.h>

enum { WORD_SIZE = 8, X87_SIZE = 10, WIDEST_NUMBER = 16, LONGEST_CONSTANT = 1 << 20 };

#define NO_VIEWS ((struct attribute){ .kind = ATTRIBUTE_ABSENT })

static bool translate(struct unit *unit, struct list_entry entry, struct location *ret)
{
    *ret = (struct location){ entry.range.start, entry.range.end, .start_view = entry.start_view,
                              .end_view = entry.end_view };
    return (ret->start < ret->end || (ret->start == ret->end && ret->start_view < ret->end_view)) &&
           expression_translate_in(unit, entry.expression, ret);
}

static struct location_list list_of_one(struct reader *reader, struct location location)
{
    return (struct location_list){ arena_copy(&reader->arena, &location, sizeof(location)), 1 };
}

static struct location_list attribute_locations(struct attribute attribute, struct attribute views)
{
    struct location location;
    if (attribute.kind == ATTRIBUTE_BLOCK) {
        struct list_entry always = { { 0, UINT64_MAX }, .expression = attribute.block };
        if (translate(attribute.unit, always, &location))
            return list_of_one(attribute.unit->reader, location);
    }
    if (!attribute_is_list(attribute))
        return (struct location_list){ 0 };
    VECTOR(struct location) found = { 0 };
    struct address_list list = address_list_open(attribute, LIST_OF_LOCATIONS);
    address_list_add_views(&list, views);
    for (struct list_entry entry; address_list_next(&list, &entry);)
        if (translate(attribute.unit, entry, &location))
            vector_push(&found, location);
    struct location_list result = { READER_KEEP(attribute.unit->reader, &found), found.count };
    vector_free(&found);
    return result;
}

// The constant as `type->size` bytes, or NULL.
static const uint8_t *constant_bytes(struct attribute value, const struct debug_type *type)
{
    if (value.kind == ATTRIBUTE_BLOCK && type->kind == DEBUG_X87 && value.block.size == X87_SIZE &&
        type->size == WIDEST_NUMBER)
        return memcpy(arena_zeroed(&value.unit->reader->arena, type->size, 1), value.block.data,
                      X87_SIZE);
    if (value.kind == ATTRIBUTE_BLOCK)
        return value.block.size >= type->size ? value.block.data : NULL;
    if (value.kind == ATTRIBUTE_STRING && type->kind == DEBUG_ARRAY &&
        type->size <= LONGEST_CONSTANT) {
        uint8_t *bytes = arena_zeroed(&value.unit->reader->arena, type->size, 1);
        return memcpy(bytes, value.text, strnlen(value.text, type->size));
    }
    bool is_integer = type->kind == DEBUG_SIGNED || type->kind == DEBUG_UNSIGNED;
    if (value.kind != ATTRIBUTE_CONSTANT || type->size > (is_integer ? WIDEST_NUMBER : WORD_SIZE))
        return NULL;
    uint64_t words[] = { value.number, value.is_negative ? UINT64_MAX : 0 };
    return arena_copy(&value.unit->reader->arena, words, type->size);
}

static struct location_list constant_location(struct attribute value, const struct debug_type *type)
{
    struct location_part part = { PART_BYTES, type->size, .bytes = constant_bytes(value, type) };
    if (!part.bytes || !part.size)
        return (struct location_list){ 0 };
    struct reader *reader = value.unit->reader;
    const struct location_part *kept = arena_copy(&reader->arena, &part, sizeof(part));
    return list_of_one(reader, (struct location){ 0, UINT64_MAX, kept, .part_count = 1 });
}

bool locations_are_static(struct location_list list)
{
    if (list.count != 1 || !location_is_in_memory(list.locations))
        return false;
    const struct location_part *part = list.locations->parts;
    return part->expression.count == 1 &&
           (part->expression.operations->kind == OPERATION_ADDRESS ||
            part->expression.operations->kind == OPERATION_THREAD_LOCAL);
}

bool die_static_address(const struct die *variable, uint64_t *address, bool *is_thread_local)
{
    struct attribute location = die_attribute(variable, DW_AT_location);
    return location.kind == ATTRIBUTE_BLOCK &&
           expression_is_static(location.block, unit_addresses(location.unit), address,
                                is_thread_local);
}

struct location_list variable_locations(const struct die *variable, const struct debug_type *type)
{
    struct attribute own = die_attribute(variable, DW_AT_location);
    if (own.kind != ATTRIBUTE_ABSENT)
        return attribute_locations(own, die_attribute(variable, DW_AT_GNU_locviews));
    // Of its origin's locations only a fixed one is sure to hold in this copy of the function.
    struct location_list inherited =
        attribute_locations(die_inherited(variable, DW_AT_location), NO_VIEWS);
    if (locations_are_static(inherited))
        return inherited;
    return constant_location(die_inherited(variable, DW_AT_const_value), type);
}

static struct expression then_combine(struct arena *arena, struct expression expression,
                                      enum operation_kind kind, uint64_t constant)
{
    expression = expression_then(arena, expression, OPERATION_CONSTANT, constant);
    return expression_then(arena, expression, kind, 0);
}

// What `part` computes, or with a `size`, the number of that many bytes which it locates.
static struct expression number_in(struct arena *arena, const struct location_part *part,
                                   uint64_t size)
{
    struct expression number = part->expression;
    if (part->kind == PART_MEMORY)
        return size ? expression_then(arena, number, OPERATION_LOAD, size) : number;
    if (part->kind == PART_REGISTER)
        number = expression_then(arena, number, OPERATION_REGISTER, part->dwarf_register);
    if (part->kind == PART_BYTES) {
        struct byte_reader in = { .next = part->bytes, .left = part->size };
        number = expression_then(arena, number, OPERATION_CONSTANT, read_unsigned(&in, in.left));
    }
    if (size && size < WORD_SIZE)
        number = then_combine(arena, number, OPERATION_AND, ((uint64_t)1 << size * 8) - 1);
    return number;
}

static struct location_list as_numbers(struct arena *arena, struct location_list list,
                                       uint64_t size, uint64_t addend)
{
    struct location *numbers = arena_zeroed(arena, list.count, sizeof(*numbers));
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
        const struct location *location = &list.locations[i];
        if (location->part_count != 1 || location->parts->kind >= PART_POINTER ||
            location->parts->bit_size || (location->parts->size && location->parts->size < size))
            continue;
        struct expression number = number_in(arena, location->parts, size);
        if (addend)
            number = then_combine(arena, number, OPERATION_ADD, addend);
        struct location_part part = { PART_VALUE, WORD_SIZE, .expression = number };
        numbers[count] = *location;
        numbers[count++].parts = arena_copy(arena, &part, sizeof(part));
    }
    return (struct location_list){ numbers, count };
}

struct location_list attribute_as_number(struct attribute attribute, uint64_t addend)
{
    struct location_list list = attribute_locations(attribute, NO_VIEWS);
    return list.count ? as_numbers(&attribute.unit->reader->arena, list, 0, addend) : list;
}

struct location_list variable_as_number(const struct die *variable, const struct debug_type *type,
                                        uint64_t addend)
{
    if ((type->kind != DEBUG_SIGNED && type->kind != DEBUG_UNSIGNED) || type->size > WORD_SIZE)
        return (struct location_list){ 0 };
    return as_numbers(&variable->unit->reader->arena, variable_locations(variable, type),
                      type->size, addend);
}

// Structs, classes and unions.
#include "dwarf/type_reader.h"

enum { WIDEST_BIT_FIELD = 128 };

// False if it is only known at run time, as that of a virtual base is.
static bool member_offset(const struct die *die, uint64_t *ret)
{
    struct attribute place = die_attribute(die, DW_AT_data_member_location);
    *ret = place.number;
    if (place.kind != ATTRIBUTE_BLOCK)
        return place.kind == ATTRIBUTE_CONSTANT || place.kind == ATTRIBUTE_ABSENT;
    struct byte_reader in = bytes_from(place.block, 0); // as DWARF 2 spells a constant
    bool is_addition = read_byte(&in) == DW_OP_plus_uconst;
    *ret = read_uleb(&in);
    return is_addition && !in.failed && !in.left;
}

// Counted from the lowest bit of the struct.
static uint64_t first_bit(const struct die *die, const struct debug_member *member, uint64_t width)
{
    struct attribute from_top = die_attribute(die, DW_AT_bit_offset);
    if (from_top.kind == ATTRIBUTE_ABSENT)
        return member->offset * 8 + die_attribute(die, DW_AT_data_bit_offset).number;
    // This counts from the top of a storage unit, and is negative if a packed field juts out of it.
    uint64_t unit_size = die_attribute(die, DW_AT_byte_size).number;
    if (!unit_size)
        unit_size = member->type->size;
    return (member->offset + unit_size) * 8 - from_top.number - width;
}

static bool can_be_bit_field(const struct debug_type *type, uint64_t width)
{
    bool is_integer = type->kind == DEBUG_SIGNED || type->kind == DEBUG_UNSIGNED ||
                      type->kind == DEBUG_CHAR || type->kind == DEBUG_BOOL ||
                      type->kind == DEBUG_ENUM;
    return is_integer && width >= 1 && width <= WIDEST_BIT_FIELD && width <= type->size * 8;
}

static bool read_member(const struct die *die, uint64_t struct_size, struct debug_member *member)
{
    *member = (struct debug_member){ .name = die_name(die) };
    bool is_static = die_has(die, DW_AT_declaration) || die_has(die, DW_AT_external);
    if (is_static || die_attribute(die, DW_AT_virtuality).number ||
        !member_offset(die, &member->offset))
        return false;
    member->type = die_type(die);
    if (die->tag == DW_TAG_inheritance)
        member->name = member->type->name;

    uint64_t size = member->type->size;
    struct attribute width = die_attribute(die, DW_AT_bit_size);
    uint64_t bit = first_bit(die, member, width.number);
    member->offset = bit / 8;
    if (width.kind != ATTRIBUTE_ABSENT) {
        if (!member->name || !can_be_bit_field(member->type, width.number))
            return false;
        member->bit_offset = (uint8_t)(bit % 8);
        member->bit_size = (uint8_t)width.number;
        size = (bit % 8 + width.number + 7) / 8;
    }
    return member->offset <= struct_size && size <= struct_size - member->offset;
}

void read_struct_type(const struct die *die, struct debug_type *type)
{
    if (die_has(die, DW_AT_declaration) ||
        die_attribute(die, DW_AT_byte_size).kind != ATTRIBUTE_CONSTANT)
        return;
    VECTOR(struct debug_member) members = { 0 };
    bool is_understood = true;
    die_each_child(child, die)
    {
        struct debug_member member;
        if (child.tag == DW_TAG_variant_part)
            is_understood = false;
        if ((child.tag == DW_TAG_member || child.tag == DW_TAG_inheritance) &&
            read_member(&child, type->size, &member) && type_nest(type, member.type))
            vector_push(&members, member);
    }
    if (is_understood) {
        type->kind = die->tag == DW_TAG_union_type ? DEBUG_UNION : DEBUG_STRUCT;
        type->members = READER_KEEP(die->unit->reader, &members);
        type->member_count = members.count;
    }
    vector_free(&members);
}

// Structs, classes and unions.
#include "dwarf/types/type_reader.h"

#include "dwarf/names/qualified_name.h"
#include "dwarf/types/class_passing.h"
#include "dwarf/types/known_classes.h"
#include "dwarf/types/representation.h"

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

// Both compilers write: dup, deref, the slot as a constant, minus, deref, plus. Returns 0
// otherwise.
static uint32_t virtual_slot(const struct die *die)
{
    struct byte_reader in = bytes_from(die_attribute(die, DW_AT_data_member_location).block, 0);
    if (read_byte(&in) != DW_OP_dup || read_byte(&in) != DW_OP_deref)
        return 0;
    uint64_t slot = read_byte(&in);
    if (slot == DW_OP_constu)
        slot = read_uleb(&in);
    else if (slot == DW_OP_const1u)
        slot = read_byte(&in);
    else
        slot -= DW_OP_lit0;
    return read_byte(&in) == DW_OP_minus && !in.failed && slot <= UINT16_MAX ? (uint32_t)slot : 0;
}

// Rust numbers the fields of a tuple __0, __1. A closure has what it captures under such names too.
static const char *member_name(const struct die *die)
{
    const char *name = die_name(die);
    if (name && die->unit->is_rust && strncmp(name, "__", 2) == 0 && name[2] >= '0' &&
        name[2] <= '9')
        return name + 2;
    return name && die->unit->is_rust && strncmp(name, "_ref__", 6) == 0 ? name + 6 : name;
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

bool read_member(const struct die *die, uint64_t struct_size, struct debug_member *member)
{
    *member = (struct debug_member){ .name = member_name(die),
                                     .is_base = die->tag == DW_TAG_inheritance };
    bool is_virtual = member->is_base && die_attribute(die, DW_AT_virtuality).number;
    member->virtual_slot = is_virtual ? virtual_slot(die) : 0;
    if (die_has(die, DW_AT_declaration) || die_has(die, DW_AT_external) ||
        !(is_virtual ? member->virtual_slot : member_offset(die, &member->offset)))
        return false;
    member->type = die_type(die);
    if (member->is_base) { // its size may count virtual bases that lie elsewhere
        member->name = member->type->name;
        return member->offset <= struct_size;
    }

    uint64_t size = member->type->size;
    struct attribute width = die_attribute(die, DW_AT_bit_size);
    uint64_t bit = first_bit(die, member, width.number);
    member->offset = bit / 8;
    if (width.kind != ATTRIBUTE_ABSENT && !member->name)
        return false;
    if (width.kind == ATTRIBUTE_ABSENT ? bit % 8 : !can_be_bit_field(member->type, width.number)) {
        member->type = type_new(die->unit->reader, DEBUG_OPAQUE, member->type->name);
        size = 0;
    } else if (width.kind != ATTRIBUTE_ABSENT) {
        member->bit_offset = (uint8_t)(bit % 8);
        member->bit_size = (uint8_t)width.number;
        size = (bit % 8 + width.number + 7) / 8;
    }
    return member->offset <= struct_size && size <= struct_size - member->offset;
}

static bool is_vtable_pointer(const struct die *die, const struct debug_member *member)
{
    return member->name && strncmp(member->name, "_vptr", 5) == 0 &&
           die_attribute(die, DW_AT_artificial).number;
}

// gcc gives the class of a lambda no name, and puts two underscores before those of its captures.
static bool is_lambda_of_gcc(const struct die *die)
{
    if (die->unit->is_c || !die->unit->is_from_gcc || die_name(die))
        return false;
    die_each_child(child, die)
    {
        const char *name = child.tag == DW_TAG_subprogram ? die_name(&child) : NULL;
        if (name && (strstr(name, "<lambda") || strstr(name, "operator()")))
            return true;
    }
    return false;
}

static const struct debug_type *innermost(const struct debug_type *type)
{
    while (type->element)
        type = type->element;
    return type;
}

// Before version 14, gcc does not mark the enums of a big-endian struct. So they take the byte
// order of the other members.
static void share_byte_order(struct reader *reader, struct debug_member *members, size_t count)
{
    bool is_big_endian = false;
    for (size_t i = 0; i < count; i++)
        is_big_endian |= innermost(members[i].type)->is_big_endian;
    for (size_t i = 0; is_big_endian && i < count; i++) {
        enum debug_type_kind kind = innermost(members[i].type)->kind;
        if (kind >= DEBUG_SIGNED && kind <= DEBUG_ENUM)
            members[i].type = type_as_big_endian(reader, members[i].type);
    }
}

static void read_members(const struct die *die, struct debug_type *type)
{
    VECTOR(struct debug_member) members = { 0 };
    bool is_lambda = is_lambda_of_gcc(die);
    die_each_child(child, die)
    {
        struct debug_member member;
        if (child.tag == DW_TAG_variant_part)
            read_variant_part(&child, type);
        if ((child.tag != DW_TAG_member && child.tag != DW_TAG_inheritance) ||
            !read_member(&child, type->size, &member) || !type_nest(type, member.type))
            continue;
        if (is_lambda && member.name && strncmp(member.name, "__", 2) == 0)
            member.name += 2;
        type->is_polymorphic |= is_vtable_pointer(&child, &member) || member.virtual_slot ||
                                (member.is_base && member.type->is_polymorphic);
        if (!is_vtable_pointer(&child, &member))
            vector_push(&members, member);
    }
    if (die->unit->is_from_gcc)
        share_byte_order(die->unit->reader, members.items, members.count);
    if (type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION) {
        type->members = READER_KEEP(die->unit->reader, &members);
        type->member_count = members.count;
    }
    vector_free(&members);
}

void read_struct_type(const struct die *die, struct debug_type *type)
{
    if (!die->unit->is_c)
        type->full_name = die_qualified_name(die);
    if (die_has(die, DW_AT_declaration) ||
        die_attribute(die, DW_AT_byte_size).kind != ATTRIBUTE_CONSTANT) {
        complete_known_class(die->unit->reader, type);
        return;
    }
    type->kind = die->tag == DW_TAG_union_type ? DEBUG_UNION : DEBUG_STRUCT;
    type->alignment = die_attribute(die, DW_AT_alignment).number;
    read_members(die, type);
    if (!die->unit->is_c && !type->is_rust)
        read_class_passing(die, type);
}

#include "dwarf/types/representation.h"

#include "base/alloc.h"

enum { ATTRIBUTE_GNU_BIAS = 0x2305 }; // newer than some dwarf.h

bool has_unknown_representation(const struct die *die)
{
    static const unsigned unsupported[] = {
        DW_AT_binary_scale, DW_AT_decimal_scale,  DW_AT_small,         DW_AT_decimal_sign,
        DW_AT_digit_count,  DW_AT_picture_string, DW_AT_data_location, DW_AT_allocated,
        DW_AT_associated,   DW_AT_rank,           DW_AT_segment,       DW_AT_string_length,
        ATTRIBUTE_GNU_BIAS,
    };
    for (size_t i = 0; i < COUNT_OF(unsupported); i++)
        if (die_has(die, unsupported[i]))
            return true;
    struct attribute size = die_attribute(die, DW_AT_byte_size);
    struct attribute bits = die_attribute(die, DW_AT_bit_size);
    bool is_in_bits = (bits.kind != ATTRIBUTE_ABSENT && bits.number != size.number * 8) ||
                      die_attribute(die, DW_AT_data_bit_offset).number ||
                      die_attribute(die, DW_AT_bit_offset).number;
    return is_in_bits || (size.kind != ATTRIBUTE_ABSENT && size.kind != ATTRIBUTE_CONSTANT) ||
           die_attribute(die, DW_AT_address_class).number ||
           die_attribute(die, DW_AT_endianity).number > DW_END_little;
}

bool die_is_big_endian(const struct die *die)
{
    return die_attribute(die, DW_AT_endianity).number == DW_END_big;
}

struct debug_type *type_as_big_endian(struct reader *reader, struct debug_type *type)
{
    if (type->is_big_endian || type->kind == DEBUG_OPAQUE)
        return type;
    struct debug_type *copy = type_new(reader, DEBUG_OPAQUE, type->name);
    copy->size = type->size;
    bool is_number = type->kind >= DEBUG_SIGNED && type->kind <= DEBUG_ENUM;
    bool is_row = type->kind == DEBUG_ARRAY && type_nest(copy, type);
    if ((!is_number && !is_row) || type->kind == DEBUG_X87)
        return copy;
    *copy = *type;
    copy->plain = copy;
    if (type->element)
        copy->element = type_as_big_endian(reader, type->element);
    copy->is_big_endian = !type->element;
    return copy;
}

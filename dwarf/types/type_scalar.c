// Base types and enums.
#include "dwarf/types/type_reader.h"

#include "base/alloc.h"

#include <ctype.h>
#include <stdlib.h>

static bool is_integer_size(uint64_t size)
{
    return size == 1 || size == 2 || size == 4 || size == 8 || size == 16;
}

// Formats of the same size differ only in their names.
static enum debug_type_kind float_kind(const char *name, uint64_t size)
{
    if (size == 16 && (strstr(name, "128") || strstr(name, "(kind=16)")))
        return DEBUG_FLOAT;
    if (size == 16 && (strstr(name, "long double") || strstr(name, "_Float64x") ||
                       strstr(name, "__float80") || strstr(name, "(kind=10)")))
        return DEBUG_X87;
    if (size == 4 || size == 8 || (size == 2 && !strstr(name, "bf16")))
        return DEBUG_FLOAT;
    return DEBUG_OPAQUE;
}

static void read_complex(struct reader *reader, struct debug_type *type)
{
    enum debug_type_kind kind = float_kind(type->name, type->size / 2);
    if (kind == DEBUG_OPAQUE || type->size % 2)
        return;
    char *name = arena_string(&reader->arena, type->name);
    char *suffix = strstr(name, " _Complex");
    if (suffix)
        *suffix = '\0';
    type->kind = DEBUG_COMPLEX;
    type->element = type_new(reader, kind, name);
    type->element->size = type->size / 2;
}

static bool is_signed_encoding(uint64_t encoding)
{
    return encoding == DW_ATE_signed || encoding == DW_ATE_signed_char;
}

// As C, Ada and Fortran call what their texts are made of.
static bool is_character(const char *name)
{
    return strcmp(name, "char") == 0 || strcmp(name, "character") == 0 ||
           strcmp(name, "character(kind=1)") == 0;
}

// Zig's i3 has three bits, which only its name tells where LLVM compiles it.
static bool is_narrower_by_name(const struct debug_type *type)
{
    char *end;
    if (type->name[0] != 'i' || !isdigit((unsigned char)type->name[1]))
        return false;
    return strtoul(type->name + 1, &end, 10) != type->size * 8 && !*end;
}

static void read_integer(struct debug_type *type, uint64_t encoding)
{
    // The bits above the width of a _BitInt are garbage, and clang does not state the width.
    if (!is_integer_size(type->size) || strstr(type->name, "_BitInt") || is_narrower_by_name(type))
        return;
    type->is_signed = is_signed_encoding(encoding);
    type->is_unicode = type->is_rust && encoding == DW_ATE_UTF;
    if (encoding == DW_ATE_boolean)
        type->kind = DEBUG_BOOL;
    else if (type->size == 1 && is_character(type->name))
        type->kind = DEBUG_CHAR;
    else
        type->kind = type->is_signed ? DEBUG_SIGNED : DEBUG_UNSIGNED;
}

void read_base_type(const struct die *die, struct debug_type *type)
{
    uint64_t encoding = die_attribute(die, DW_AT_encoding).number;
    if (type->is_rust && !type->size) { // ()
        type->kind = DEBUG_STRUCT;
        return;
    }
    switch (encoding) {
    case DW_ATE_float:
        type->kind = float_kind(type->name, type->size);
        break;
    case DW_ATE_complex_float:
        read_complex(die->unit->reader, type);
        break;
    case DW_ATE_boolean:
    case DW_ATE_signed:
    case DW_ATE_signed_char:
    case DW_ATE_unsigned:
    case DW_ATE_unsigned_char:
    case DW_ATE_UTF:
        read_integer(type, encoding);
        break;
    default:
        break;
    }
}

// A range may take fewer bytes than its base, and then needs a sign only if it reaches below zero.
void read_subrange_type(const struct die *die, struct debug_type *type)
{
    const struct debug_type *base = die_type(die);
    bool is_integer = base->kind == DEBUG_SIGNED || base->kind == DEBUG_UNSIGNED;
    struct attribute lower = die_attribute(die, DW_AT_lower_bound);
    type->size = type->size ? type->size : base->size;
    if (base->is_big_endian || !is_integer_size(type->size) ||
        (lower.kind != ATTRIBUTE_CONSTANT && lower.kind != ATTRIBUTE_ABSENT))
        return;
    if (is_integer) {
        type->is_signed = base->is_signed && lower.is_negative;
        type->kind = type->is_signed ? DEBUG_SIGNED : DEBUG_UNSIGNED;
    } else if (base->kind == DEBUG_ENUM && base->size == type->size) {
        type->kind = DEBUG_ENUM;
        type->is_signed = base->is_signed;
        type->enumerators = base->enumerators;
        type->enumerator_count = base->enumerator_count;
    }
}

static bool is_signed_enum(const struct die *die)
{
    if (die_has(die, DW_AT_type))
        return die_type(die)->is_signed;
    if (die_has(die, DW_AT_encoding))
        return is_signed_encoding(die_attribute(die, DW_AT_encoding).number);
    die_each_child(child, die)
    {
        if (die_attribute(&child, DW_AT_const_value).is_negative)
            return true;
    }
    return false;
}

// The width of the form says nothing about the sign: gcc writes 200 as one byte in a signed enum.
static uint64_t enumerator_value(const struct debug_type *type, uint64_t number)
{
    if (type->is_signed)
        return sign_extend(number, type->size * 8);
    return type->size < sizeof(number) ? number & (((uint64_t)1 << type->size * 8) - 1) : number;
}

void read_enum_type(const struct die *die, struct debug_type *type)
{
    if (!type->size)
        type->size = die_type(die)->size;
    if (!is_integer_size(type->size) || type->size > sizeof(uint64_t))
        return;
    type->kind = DEBUG_ENUM;
    type->is_signed = is_signed_enum(die);
    type->is_big_endian = die_type(die)->is_big_endian;
    VECTOR(struct debug_enumerator) enumerators = { 0 };
    die_each_child(child, die)
    {
        const char *name = die_name(&child);
        struct attribute value = die_attribute(&child, DW_AT_const_value);
        if (child.tag == DW_TAG_enumerator && name && value.kind == ATTRIBUTE_CONSTANT)
            vector_push(&enumerators,
                        (struct debug_enumerator){ name, enumerator_value(type, value.number) });
    }
    type->enumerators = READER_KEEP(die->unit->reader, &enumerators);
    type->enumerator_count = enumerators.count;
    vector_free(&enumerators);
}

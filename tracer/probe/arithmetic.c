#include "tracer/probe/arithmetic.h"

#include "tracer/probe/soft_float.h"

static signed_wide as_signed(struct typed_number number)
{
    return (signed_wide)number_of(number.bits, number_width(number.type) | TABLE_SIGNED).bits;
}

static wide as_unsigned(struct typed_number number)
{
    return number_of(number.bits, number_width(number.type)).bits;
}

// Generic numbers count as signed, except in a modulo.
static bool is_negative(struct typed_number number)
{
    return (!number.type || number.type & TABLE_SIGNED) && as_signed(number) < 0;
}

static wide magnitude(struct typed_number number)
{
    return is_negative(number) ? -(wide)as_signed(number) : number.bits;
}

static struct typed_number absolute(struct typed_number number)
{
    if (number.type & TABLE_FLOAT)
        return (struct typed_number){ number.bits & ~((wide)1 << (number_width(number.type) - 1)),
                                      number.type };
    return number_of(magnitude(number), number.type);
}

bool number_convert(struct typed_number *number, uint32_t type)
{
    if ((number->type | type) & TABLE_FLOAT)
        return soft_float_convert(number, type);
    *number = number_of(number->bits, type);
    return true;
}

static wide divide(struct typed_number a, struct typed_number b, bool wants_rest)
{
    if (wants_rest && !a.type)
        a.type = b.type = 64;
    wide rest, quotient = wide_divide(magnitude(a), magnitude(b), &rest);
    if (wants_rest)
        return is_negative(a) ? -rest : rest;
    return is_negative(a) != is_negative(b) ? -quotient : quotient;
}

static unsigned order_of(struct typed_number a, struct typed_number b)
{
    if (a.bits == b.bits)
        return TABLE_EQUAL;
    bool is_less = is_negative(a) != is_negative(b) ? is_negative(a) : a.bits < b.bits;
    return is_less ? TABLE_LESS : TABLE_GREATER;
}

static wide shift(struct typed_number a, uint64_t code, wide count)
{
    if (code == CODE_SHIFT_RIGHT_SIGNED)
        return (wide)(as_signed(a) >> (count < 128 ? (unsigned)count : 127));
    if (count >= 128)
        return 0;
    return code == CODE_SHIFT_LEFT ? a.bits << count : as_unsigned(a) >> count;
}

static bool compute(struct typed_number a, uint64_t code, struct typed_number b, wide *result)
{
    if (code == CODE_ADD || code == CODE_SUBTRACT)
        *result = code == CODE_ADD ? a.bits + b.bits : a.bits - b.bits;
    else if (code == CODE_MULTIPLY)
        *result = a.bits * b.bits;
    else if (code == CODE_AND || code == CODE_OR)
        *result = code == CODE_AND ? a.bits & b.bits : a.bits | b.bits;
    else if (code == CODE_XOR)
        *result = a.bits ^ b.bits;
    else if ((code == CODE_DIVIDE || code == CODE_MODULO) && b.bits)
        *result = divide(a, b, code == CODE_MODULO);
    else
        return false;
    return true;
}

// A generic number takes the type of the other: clang mixes them, and negation is spelt so.
static bool adopt(struct typed_number *number, uint32_t type)
{
    if (number->type || !type)
        return true;
    *number = number_of(number->bits, 64 | TABLE_SIGNED);
    return number_convert(number, type);
}

static bool combine(struct typed_number *a, const struct table_operation *operation,
                    struct typed_number b)
{
    uint64_t code = operation->code;
    if (code == CODE_ABSOLUTE) {
        *a = absolute(*a);
        return true;
    }
    if (code >= CODE_SHIFT_LEFT && code <= CODE_SHIFT_RIGHT_SIGNED) {
        *a = number_of(shift(*a, code, b.bits), a->type);
        // gcc describes some bit-fields by a negative count, which means nothing.
        return !((a->type | b.type) & TABLE_FLOAT) && !is_negative(b);
    }
    if (!adopt(a, b.type) || !adopt(&b, a->type) || a->type != b.type)
        return false;
    if (a->type & TABLE_FLOAT)
        return soft_float_combine(a, operation, b);
    wide result;
    if (code == CODE_COMPARE)
        *a = number_of((order_of(*a, b) & operation->operand) != 0, 0);
    else if (compute(*a, code, b, &result))
        *a = number_of(result, a->type);
    else
        return false;
    return true;
}

static bool agree(const struct table_operation *operation, unsigned width, wide a, wide b)
{
    return !((a ^ b) & (((wide)1 << smaller(operation->used_bits, width)) - 1));
}

// Whether the result would be as good if the numbers had this type, or else they cannot have it.
static bool agrees_in(uint32_t type, struct typed_number a, const struct table_operation *operation,
                      struct typed_number b, wide result)
{
    bool shifts = operation->code == CODE_SHIFT_RIGHT || operation->code == CODE_SHIFT_RIGHT_SIGNED;
    if ((shifts && b.bits >= number_width(type)) ||
        (operation->code == CODE_ABSOLUTE && !(type & TABLE_SIGNED)))
        return true;
    a = number_of(a.bits, type);
    return !combine(&a, operation, shifts ? b : number_of(b.bits, type)) ||
           agree(operation, number_width(type), a.bits, result);
}

bool number_combine(struct typed_number *a, const struct table_operation *operation,
                    struct typed_number b)
{
    const struct typed_number first = *a;
    bool is_sound = combine(a, operation, b);
    if (!operation->least_width || first.type || b.type || (first.bits | b.bits) <= INT8_MAX)
        return is_sound;
    if (operation->code == CODE_AND) // the mask may not be meant
        return agree(operation, 64, first.bits, a->bits);
    bool signs_matter = operation->code == CODE_MODULO || operation->code == CODE_COMPARE;
    uint32_t widest = operation->may_be_signed && signs_matter ? 64 : 32;
    for (uint32_t width = operation->least_width; is_sound && width <= widest; width *= 2)
        is_sound = agrees_in(width, first, operation, b, a->bits) &&
                   agrees_in(width | TABLE_SIGNED, first, operation, b, a->bits);
    return is_sound;
}

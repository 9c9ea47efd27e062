#include "query/expression/number.h"

#include "base/alloc.h"

#include <string.h>

#define TYPE(index, sort, text, bytes, has_sign)                                                   \
    [index] = { sort, text, &types[index], bytes, .is_signed = (has_sign) }
#define INTEGERS(index, bytes, signed_name, unsigned_name)                                         \
    TYPE(index, DEBUG_SIGNED, signed_name, bytes, true),                                           \
        TYPE((index) + 1, DEBUG_UNSIGNED, unsigned_name, bytes, false)

enum { INT_INDEX = 4, FIRST_OTHER = 10, INT_SIZE = 4, X87_BYTES = 10 };

static struct debug_type types[] = {
    INTEGERS(0, 1, "signed char", "unsigned char"),
    INTEGERS(2, 2, "short", "unsigned short"),
    INTEGERS(INT_INDEX, 4, "int", "unsigned int"),
    INTEGERS(6, 8, "long", "unsigned long"),
    INTEGERS(8, 16, "__int128", "unsigned __int128"),
    TYPE(FIRST_OTHER, DEBUG_CHAR, "char", 1, true),
    TYPE(FIRST_OTHER + 1, DEBUG_BOOL, "bool", 1, false),
    TYPE(FIRST_OTHER + 2, DEBUG_FLOAT, "float", 4, false),
    TYPE(FIRST_OTHER + 3, DEBUG_FLOAT, "double", 8, false),
    TYPE(FIRST_OTHER + 4, DEBUG_X87, "long double", 16, false),
    TYPE(FIRST_OTHER + 5, DEBUG_VOID, "void", 0, false),
};

// Those of the integers are in the order of the types.
static const char *const other_names[][2] = {
    { "i8", "int8_t" },   { "u8", "uint8_t" },   { "i16", "int16_t" }, { "u16", "uint16_t" },
    { "i32", "int32_t" }, { "u32", "uint32_t" }, { "i64", "int64_t" }, { "u64", "uint64_t" },
    { "i128", "" },       { "u128", "" },        { "", "" },           { "_Bool", "" },
    { "f32", "" },        { "f64", "" },
};

struct debug_type *number_integer_type(uint64_t size, bool is_signed)
{
    return &types[2 * __builtin_ctzll(size) + !is_signed];
}

struct debug_type *number_type(const char *name)
{
    static const char *const words[] = { "isize",  "usize",    "ssize_t",
                                         "size_t", "intptr_t", "uintptr_t" };
    for (size_t i = 0; *name && i < COUNT_OF(types); i++)
        if (strcmp(types[i].name, name) == 0 ||
            (i < COUNT_OF(other_names) &&
             (strcmp(other_names[i][0], name) == 0 || strcmp(other_names[i][1], name) == 0)))
            return &types[i];
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(words[i], name) == 0)
            return number_integer_type(sizeof(uint64_t), i % 2 == 0);
    return NULL;
}

bool type_is_number(const struct debug_type *type)
{
    bool is_scalar = (type->kind >= DEBUG_SIGNED && type->kind <= DEBUG_X87) ||
                     type->kind == DEBUG_ENUM || type->kind == DEBUG_POINTER;
    return is_scalar && type->size && type->size <= NUMBER_BYTES &&
           !(type->size & (type->size - 1)) && (!type_is_real(type) || type->size >= sizeof(float));
}

static number_bits extended(number_bits bits, unsigned width, bool is_signed)
{
    unsigned spare = 8 * NUMBER_BYTES - width;
    return is_signed ? (number_bits)((__int128)(bits << spare) >> spare) : bits << spare >> spare;
}

static inline struct number integer(struct debug_type *type, number_bits bits)
{
    return (struct number){ type,
                            .bits = extended(bits, 8 * (unsigned)type->size, type->is_signed) };
}

struct number number_of_int(int64_t value)
{
    return integer(&types[INT_INDEX], (number_bits)value);
}

union real_bytes {
    float single;
    double twice;
    long double x87;
    __float128 quadruple;
};

struct number number_read(struct debug_type *type, const struct debug_member *bits,
                          const uint8_t *bytes)
{
    number_bits raw = 0;
    union real_bytes real = { .quadruple = 0 };
    size_t size = bits ? MIN(member_bit_bytes(bits), sizeof(raw)) : type->size;
    memcpy(&raw, bytes, size);
    for (size_t i = 0; type->is_big_endian && i < size; i++)
        ((uint8_t *)&raw)[i] = bytes[size - 1 - i];
    if (bits) {
        size_t below = type->is_big_endian
                           ? 8 * member_bit_bytes(bits) - bits->bit_offset - bits->bit_size
                           : bits->bit_offset;
        raw = extended(raw >> below, MIN(bits->bit_size, 8 * NUMBER_BYTES), type->is_signed);
        // C promotes it by its width, and not by its type.
        bool is_narrow = type->kind == DEBUG_UNSIGNED && bits->bit_size < 8 * INT_SIZE;
        return integer(is_narrow ? &types[INT_INDEX] : type, raw);
    }
    if (!type_is_real(type))
        return integer(type, raw);
    memcpy(&real, &raw, sizeof(raw));
    return (struct number){ type, .real = type->kind == DEBUG_X87       ? real.x87
                                          : type->size == sizeof(float) ? real.single
                                          : type->size == sizeof(double)
                                              ? real.twice
                                              : (long double)real.quadruple };
}

void number_write(struct number number, uint8_t bytes[NUMBER_BYTES])
{
    union real_bytes real = { .quadruple = 0 };
    if (!type_is_real(number.type))
        memcpy(&real, &number.bits, NUMBER_BYTES);
    else if (number.type->kind == DEBUG_X87)
        memcpy(&real, &number.real, X87_BYTES);
    else if (number.type->size == sizeof(float))
        real.single = (float)number.real;
    else if (number.type->size == sizeof(double))
        real.twice = (double)number.real;
    else
        real.quadruple = number.real;
    memcpy(bytes, &real, NUMBER_BYTES);
    for (size_t i = 0; number.type->is_big_endian && i < number.type->size; i++)
        bytes[i] = ((const uint8_t *)&real)[number.type->size - 1 - i];
}

struct number number_cast(struct number number, struct debug_type *type)
{
    const long double largest = 0x1p127L;
    if (type->kind == DEBUG_BOOL)
        return integer(type, number_is_true(number));
    if (!type_is_real(type) && type_is_real(number.type))
        return integer(type, number.real > -largest && number.real < largest
                                 ? (number_bits)(__int128)number.real
                                 : 0);
    if (!type_is_real(type))
        return integer(type, number.bits);
    long double real = type_is_real(number.type) ? number.real
                       : number.type->is_signed  ? (long double)(__int128)number.bits
                                                 : (long double)number.bits;
    return (struct number){ type, .real = type->size == sizeof(float)    ? (float)real
                                          : type->size == sizeof(double) ? (double)real
                                                                         : real };
}

static struct debug_type *promoted(struct debug_type *type)
{
    return type_is_real(type)      ? type
           : type->size < INT_SIZE ? &types[INT_INDEX]
                                   : number_integer_type(type->size, type->is_signed);
}

static struct debug_type *common_type(struct debug_type *a, struct debug_type *b)
{
    a = promoted(a);
    b = promoted(b);
    if (type_is_real(a) != type_is_real(b))
        return type_is_real(a) ? a : b;
    return a->size > b->size || (a->size == b->size && !a->is_signed) ? a : b;
}

static const char NEEDS_INTEGERS[] = "this operator needs integers";

const char *number_unary(int sign, struct number *operand)
{
    struct number number = number_cast(*operand, promoted(operand->type));
    if (type_is_real(number.type) && sign == '~')
        return NEEDS_INTEGERS;
    if (type_is_real(number.type))
        number.real = sign == '-' ? -number.real : number.real;
    else
        number = integer(number.type, sign == '-'   ? -number.bits
                                      : sign == '~' ? ~number.bits
                                                    : number.bits);
    *operand = number;
    return NULL;
}

// Returns false unless the operator compares.
static bool compare(int sign, bool is_less, bool is_equal, bool is_greater, struct number *ret)
{
    switch (sign) {
    case '<':
    case '>':
        *ret = number_of_int(sign == '<' ? is_less : is_greater);
        return true;
    case OPERATOR('<', '='):
    case OPERATOR('>', '='):
        *ret = number_of_int(is_equal || (sign >> 8 == '<' ? is_less : is_greater));
        return true;
    case OPERATOR('=', '='):
    case OPERATOR('!', '='):
        *ret = number_of_int(is_equal == (sign >> 8 == '='));
        return true;
    default:
        return false;
    }
}

#define COMPUTE(sign, a, b)                                                                        \
    ((sign) == '+' ? (a) + (b) : (sign) == '-' ? (a) - (b) : (sign) == '*' ? (a) * (b) : (a) / (b))

static const char *compute_real(int sign, struct number *left, long double right)
{
    long double own = left->real;
    if (compare(sign, own<right, own == right, own> right, left))
        return NULL;
    if (sign != '+' && sign != '-' && sign != '*' && sign != '/')
        return NEEDS_INTEGERS;
    // Rounding twice could give another double.
    left->real = left->type->size == sizeof(double) ? COMPUTE(sign, (double)own, (double)right)
                                                    : COMPUTE(sign, own, right);
    *left = number_cast(*left, left->type);
    return NULL;
}

static number_bits divide(int sign, number_bits a, number_bits b, bool is_signed)
{
    if (is_signed && (__int128)b == -1) // the one division that can overflow
        return sign == '/' ? -a : 0;
    if (is_signed)
        return (number_bits)(sign == '/' ? (__int128)a / (__int128)b : (__int128)a % (__int128)b);
    return sign == '/' ? a / b : a % b;
}

static const char *shift(int sign, struct number *left, struct number right)
{
    if (type_is_real(left->type) || type_is_real(right.type))
        return NEEDS_INTEGERS;
    struct debug_type *type = promoted(left->type);
    number_bits bits = left->bits;
    if (right.bits >= 8 * type->size)
        return "a shift by less than 0, or by the width of its type or more";
    unsigned count = (unsigned)right.bits;
    *left = integer(type, sign >> 8 == '<'  ? bits << count
                          : type->is_signed ? (number_bits)((__int128)bits >> count)
                                            : bits >> count);
    return NULL;
}

static number_bits combine(int sign, number_bits a, number_bits b)
{
    switch (sign) {
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '&':
        return a & b;
    case '|':
        return a | b;
    default:
        return a ^ b;
    }
}

const char *number_binary(int sign, struct number *left, struct number right)
{
    if (sign == OPERATOR('<', '<') || sign == OPERATOR('>', '>'))
        return shift(sign, left, right);
    struct debug_type *type = common_type(left->type, right.type);
    *left = number_cast(*left, type);
    right = number_cast(right, type);
    if (type_is_real(type))
        return compute_real(sign, left, right.real);
    number_bits a = left->bits, b = right.bits;
    bool is_less = type->is_signed ? (__int128)a < (__int128)b : a < b;
    if (compare(sign, is_less, a == b, !is_less && a != b, left))
        return NULL;
    bool divides = sign == '/' || sign == '%';
    if (divides && !b)
        return DIVISION_BY_ZERO;
    *left = integer(type, divides ? divide(sign, a, b, type->is_signed) : combine(sign, a, b));
    return NULL;
}

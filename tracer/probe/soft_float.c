#include "tracer/probe/soft_float.h"

enum { X87_WIDTH = 80, TOP_BIT = 126 };

// digits * 2^exponent. The lowest digit also stands for any that were cut off.
struct real {
    wide digits;
    int exponent;
    bool is_negative;
};

struct float_format {
    int precision, stored, bias; // `stored` digits: x87 keeps the leading one
    unsigned sign;
};

static struct float_format format_of(uint32_t type)
{
    if (number_width(type) == X87_WIDTH)
        return (struct float_format){ 64, 64, 16383, 79 };
    return number_width(type) == 64 ? (struct float_format){ 53, 52, 1023, 63 }
                                    : (struct float_format){ 24, 23, 127, 31 };
}

static wide shift_out(wide digits, int count)
{
    if (count >= 128)
        return digits != 0;
    return digits >> count | ((digits >> count << count) != digits);
}

// Moves the leading digit to this bit.
static struct real aligned(struct real real, int bit)
{
    if (!real.digits)
        return real;
    uint64_t high = (uint64_t)(real.digits >> 64);
    int top = high ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll((uint64_t)real.digits);
    real.digits = top > bit ? shift_out(real.digits, top - bit) : real.digits << (bit - top);
    real.exponent += top - bit;
    return real;
}

static bool unpack(struct typed_number number, struct real *real)
{
    if (!(number.type & TABLE_FLOAT)) {
        bool is_negative = number.type & TABLE_SIGNED && (signed_wide)number.bits < 0;
        *real = (struct real){ is_negative ? -number.bits : number.bits, 0, is_negative };
        return true;
    }
    struct float_format format = format_of(number.type);
    int field = (int)(number.bits >> format.stored) & (2 * format.bias + 1);
    wide digits = number.bits & (((wide)1 << format.stored) - 1);
    *real = (struct real){ digits | (wide)(field != 0) << (format.precision - 1),
                           (field ? field : 1) - format.bias - format.precision + 1,
                           number.bits >> format.sign & 1 };
    return field <= 2 * format.bias;
}

static bool pack(struct real real, uint32_t type, struct typed_number *number)
{
    struct float_format format = format_of(type);
    real = aligned(real, format.precision + 1); // two more digits decide the rounding
    int field = real.exponent + format.precision + 1 + format.bias;
    if (field < 1) {
        real.digits = shift_out(real.digits, 1 - field);
        field = 1;
    }
    wide digits = (real.digits + 1 + (real.digits >> 2 & 1)) >> 2;
    if (digits >> format.precision) {
        digits >>= 1;
        field++;
    }
    if (!(digits >> (format.precision - 1)))
        field = 0;
    digits &= ((wide)1 << format.stored) - 1;
    *number = (struct typed_number){
        digits | (wide)field << format.stored | (wide)real.is_negative << format.sign, type
    };
    return field <= 2 * format.bias;
}

// Fails if the integer does not fit.
static bool truncate_to(struct real real, uint32_t type, struct typed_number *number)
{
    real = aligned(real, TOP_BIT);
    if (real.digits && real.exponent > 0)
        return false;
    wide whole = !real.digits || real.exponent <= -128 ? 0 : real.digits >> -real.exponent;
    whole = real.is_negative ? -whole : whole;
    *number = number_of(whole, type);
    return number->bits == whole;
}

bool soft_float_convert(struct typed_number *number, uint32_t type)
{
    struct real real;
    return unpack(*number, &real) &&
           (type & TABLE_FLOAT ? pack(real, type, number) : truncate_to(real, type, number));
}

static struct real sum(struct real a, struct real b)
{
    if (!a.digits || !b.digits) {
        a.is_negative &= a.digits || b.is_negative;
        return b.digits ? b : a;
    }
    a = aligned(a, TOP_BIT);
    b = aligned(b, TOP_BIT);
    if (a.exponent < b.exponent || (a.exponent == b.exponent && a.digits < b.digits)) {
        struct real larger = b;
        b = a;
        a = larger;
    }
    wide smaller = shift_out(b.digits, a.exponent - b.exponent);
    a.digits = a.is_negative == b.is_negative ? a.digits + smaller : a.digits - smaller;
    a.is_negative &= a.digits != 0;
    return a;
}

static struct real real_quotient(struct real a, struct real b)
{
    enum { MORE = 8 };
    a = aligned(a, TOP_BIT);
    b = aligned(b, 63);
    wide rest, digits = wide_divide(a.digits, b.digits, &rest) << MORE;
    digits |= wide_divide(rest << MORE, b.digits, &rest);
    return (struct real){ digits | (rest != 0), a.exponent - b.exponent - MORE,
                          a.is_negative != b.is_negative };
}

bool soft_float_combine(struct typed_number *a, const struct table_operation *operation,
                        struct typed_number b)
{
    struct real x, y;
    uint64_t code = operation->code;
    if (!unpack(*a, &x) || !unpack(b, &y))
        return false;
    if (code == CODE_MULTIPLY)
        return pack((struct real){ x.digits * y.digits, x.exponent + y.exponent,
                                   x.is_negative != y.is_negative },
                    b.type, a);
    if (code == CODE_DIVIDE)
        return y.digits && pack(real_quotient(x, y), b.type, a);
    y.is_negative ^= code != CODE_ADD;
    x = sum(x, y);
    if (code != CODE_COMPARE)
        return (code == CODE_ADD || code == CODE_SUBTRACT) && pack(x, b.type, a);
    unsigned order = !x.digits ? TABLE_EQUAL : x.is_negative ? TABLE_LESS : TABLE_GREATER;
    *a = number_of((order & operation->operand) != 0, 0);
    return true;
}

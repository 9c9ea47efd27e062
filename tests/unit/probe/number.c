// The probe's arithmetic against the processor's, on seeded random numbers.
#include "tracer/probe/arithmetic.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

enum {
    ROUNDS = 20000,
    FLOAT = TABLE_FLOAT | 32,
    DOUBLE = TABLE_FLOAT | 64,
    LONG_DOUBLE = TABLE_FLOAT | 80,
};

static const uint32_t float_types[] = { FLOAT, DOUBLE, LONG_DOUBLE };

union floats {
    wide bits;
    float single;
    double twice;
    long double extended;
};

// Short numbers and long runs of equal bits are where rounding and carries go wrong.
static wide random_bits(uint64_t *seed)
{
    wide bits = (wide)unit_random(seed) << 64;
    bits |= unit_random(seed);
    uint64_t shape = unit_random(seed) >> 8;
    bits = shape & 1 ? bits >> (shape >> 8) % 128 : bits;
    bits = shape & 2 ? bits << (shape >> 16) % 128 : bits;
    return shape & 4 ? ~bits : bits;
}

static long double value_of(struct typed_number number)
{
    union floats in = { number.bits };
    return number.type == FLOAT ? in.single : number.type == DOUBLE ? in.twice : in.extended;
}

static struct typed_number rounded(long double value, uint32_t type)
{
    union floats out = { 0 };
    if (type == FLOAT)
        out.single = (float)value;
    else if (type == DOUBLE)
        out.twice = (double)value;
    else
        out.extended = value;
    return number_of(out.bits, type);
}

// Half of them are of like size, so that their digits overlap in a sum.
static struct typed_number random_float(uint64_t *seed, uint32_t type)
{
    for (;;) {
        struct typed_number number = number_of(random_bits(seed), type);
        if (type == LONG_DOUBLE) // its leading digit is stored, and must suit the exponent
            number.bits =
                (number.bits & ~((wide)1 << 63)) | (wide)((number.bits >> 64 & 0x7fff) != 0) << 63;
        if (unit_random(seed) >> 8 & 1)
            number = rounded((long double)(int64_t)random_bits(seed) / 1024, type);
        if (__builtin_isfinite(value_of(number)))
            return number;
    }
}

#define ARITHMETIC(a, code, b)                                                                     \
    ((code) == CODE_ADD        ? (a) + (b)                                                         \
     : (code) == CODE_SUBTRACT ? (a) - (b)                                                         \
     : (code) == CODE_MULTIPLY ? (a) * (b)                                                         \
                               : (a) / (b))

static long double by_processor(struct typed_number a, uint64_t code, struct typed_number b)
{
    union floats x = { a.bits }, y = { b.bits };
    if (a.type == FLOAT)
        return ARITHMETIC(x.single, code, y.single);
    if (a.type == DOUBLE)
        return ARITHMETIC(x.twice, code, y.twice);
    return ARITHMETIC(x.extended, code, y.extended);
}

// Check's own assertions write to a pipe even when they hold.
#define EXPECT(condition, round) ((condition) ? (void)0 : fail_at(#condition, round))

static void fail_at(const char *condition, int round)
{
    ck_abort_msg("%s, in round %d", condition, round);
}

static bool is_result(bool succeeded, struct typed_number got, struct typed_number expected)
{
    if (!__builtin_isfinite(value_of(expected)))
        return !succeeded;
    return succeeded && got.bits == expected.bits && got.type == expected.type;
}

static bool compares(struct typed_number a, struct typed_number b, bool is_less, bool is_equal)
{
    struct table_operation compare = { CODE_COMPARE, .operand = is_less    ? TABLE_LESS
                                                                : is_equal ? TABLE_EQUAL
                                                                           : TABLE_GREATER };
    return number_combine(&a, &compare, b) && a.bits == 1;
}

TEST(float_arithmetic_is_the_processors)
{
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t type = float_types[round % COUNT_OF(float_types)];
        struct typed_number a = random_float(&seed, type), b = random_float(&seed, type);
        for (uint64_t code = CODE_ADD; code <= CODE_DIVIDE; code++) {
            struct typed_number got = a;
            bool succeeded =
                number_combine(&got, &(struct table_operation){ code, .operand = 0 }, b);
            EXPECT(is_result(succeeded, got, rounded(by_processor(a, code, b), type)), round);
        }
        EXPECT(compares(a, b, value_of(a) < value_of(b), value_of(a) == value_of(b)), round);
    }
}

TEST(floats_are_converted_as_by_the_processor)
{
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t from = float_types[round % 3], to = float_types[round / 3 % 3];
        struct typed_number real = random_float(&seed, from), got = real;
        bool succeeded = number_convert(&got, to);
        EXPECT(is_result(succeeded, got, rounded(value_of(real), to)), round);

        int64_t integer = (int64_t)random_bits(&seed);
        got = number_of((wide)integer, TABLE_SIGNED | 64);
        succeeded = number_convert(&got, to);
        EXPECT(is_result(succeeded, got, rounded((long double)integer, to)), round);

        got = real;
        bool fits = value_of(real) > INT32_MIN - 1.0L && value_of(real) < INT32_MAX + 1.0L;
        EXPECT(number_convert(&got, TABLE_SIGNED | 32) == fits, round);
        EXPECT(!fits || (int32_t)got.bits == (int32_t)value_of(real), round);
    }
}

static bool gives(struct typed_number a, uint64_t code, struct typed_number b, wide expected)
{
    return number_combine(&a, &(struct table_operation){ code, .operand = 0 }, b) &&
           a.bits == number_of(expected, b.type).bits;
}

TEST(integer_arithmetic_is_the_processors_at_every_width)
{
    uint64_t seed = 3;
    for (int round = 0; round < ROUNDS; round++) {
        bool is_signed = round & 1;
        uint32_t type = 8U << round / 2 % 5 | (is_signed ? TABLE_SIGNED : 0);
        struct typed_number a = number_of(random_bits(&seed), type);
        struct typed_number b = number_of(random_bits(&seed), type);
        signed_wide x = (signed_wide)a.bits, y = (signed_wide)b.bits;
        EXPECT(gives(a, CODE_SUBTRACT, b, a.bits - b.bits), round);
        EXPECT(gives(a, CODE_MULTIPLY, b, a.bits * b.bits), round);
        EXPECT(compares(a, b, is_signed ? x < y : a.bits < b.bits, x == y), round);
        if (!y || (is_signed && y == -1))
            continue;
        EXPECT(gives(a, CODE_DIVIDE, b, is_signed ? (wide)(x / y) : a.bits / b.bits), round);
        EXPECT(gives(a, CODE_MODULO, b, is_signed ? (wide)(x % y) : a.bits % b.bits), round);
    }
}

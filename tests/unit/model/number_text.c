#include "model/number_text.h"
#include "tests/unit/unit.h"

#include <fenv.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define assert_text(function, number, expected)                                                    \
    do {                                                                                           \
        char written[NUMBER_TEXT_SIZE + 1];                                                        \
        *function(written, number) = '\0';                                                         \
        ck_assert_str_eq(written, expected);                                                       \
    } while (0)

static void check_integer(uint64_t number)
{
    char expected[32];
    snprintf(expected, sizeof(expected), "%" PRIu64, number);
    assert_text(unsigned_text, number, expected);
    snprintf(expected, sizeof(expected), "%" PRId64, (int64_t)number);
    assert_text(signed_text, (int64_t)number, expected);
    snprintf(expected, sizeof(expected), "0x%" PRIx64, number);
    assert_text(hex_text, number, expected);
}

TEST(integers_are_spelt_as_by_printf)
{
    uint64_t seed = 1, power_of_ten = 1;
    for (int bit = 0; bit < 64; bit++, power_of_ten *= 10) {
        for (int step = -1; step <= 1; step++) {
            check_integer((1UL << bit) + step);
            check_integer(power_of_ten + step);
        }
        for (int i = 0; i < 20; i++)
            check_integer(unit_random(&seed) >> bit);
    }
    check_integer(UINT64_MAX);
}

TEST(floats_are_plain_at_ordinary_magnitudes)
{
    assert_text(double_text, 0.1, "0.1");
    assert_text(double_text, 0.1 + 0.2, "0.30000000000000004");
    assert_text(double_text, 1024.125, "1024.125");
    assert_text(double_text, 100, "100.0");
    assert_text(double_text, -0.0, "-0.0");
    assert_text(double_text, 0.0001, "0.0001");
    assert_text(double_text, 0.000015, "1.5e-5");
    assert_text(double_text, 1e15, "1000000000000000.0");
    assert_text(double_text, 1e16, "1e+16");
    assert_text(double_text, 1e23, "1e+23");
    assert_text(double_text, DBL_MAX, "1.7976931348623157e+308");
    assert_text(double_text, DBL_TRUE_MIN, "5e-324");
    assert_text(float_text, 0.1F, "0.1");
    assert_text(long_double_text, 0.1L, "0.1");
    assert_text(long_double_text, LDBL_TRUE_MIN, "4e-4951");
    assert_text(double_text, -NAN, "NaN");
    assert_text(float_text, INFINITY, "inf");
    assert_text(long_double_text, -INFINITY, "-inf");
}

static long double x87_number(uint16_t exponent, uint64_t significand)
{
    uint64_t words[2] = { significand, exponent };
    long double number;
    memcpy(&number, words, sizeof(number));
    return number;
}

TEST(odd_x87_encodings_are_read_as_the_processor_does)
{
    assert_text(long_double_text, x87_number(0x3fff, 1), "NaN");
    assert_text(long_double_text, x87_number(0x7fff, 0), "NaN");
    assert_text(long_double_text, x87_number(0, 1UL << 63), "3.3621031431120935063e-4932");
}

#define QUAD(high, low) ((const uint8_t *)(const uint64_t[]){ low, high })

TEST(halves_and_quads_have_their_own_precision)
{
    assert_text(half_text, 0x3555, "0.3333");
    assert_text(half_text, 0x7bff, "65500.0");
    assert_text(half_text, 0x0001, "6e-8");
    assert_text(half_text, 0xfc00, "-inf");
    assert_text(quad_text, QUAD(0x3ffb999999999999, 0x999999999999999a), "0.1");
    assert_text(quad_text, QUAD(0xbffd555555555555, 0x5555555555555555),
                "-0.3333333333333333333333333333333333");
    assert_text(quad_text, QUAD(0x7ffeffffffffffff, UINT64_MAX),
                "1.189731495357231765085759326628007e+4932");
    assert_text(quad_text, QUAD(0, 1), "6e-4966");
    assert_text(quad_text, QUAD(0x7fff000000000000, 1), "NaN");
}

enum precision { SINGLE, DOUBLE, EXTENDED };

static bool reads_as(const char *text, long double number, enum precision precision)
{
    if (precision == EXTENDED)
        return strtold(text, NULL) == number;
    return (precision == SINGLE ? strtof(text, NULL) : strtod(text, NULL)) == number;
}

// Without the point, the exponent, and zeros at either end.
static int significant_digits(const char *text, char *digits)
{
    int count = 0;
    for (; *text && *text != 'e'; text++)
        if (*text > '0' || (*text == '0' && count))
            digits[count++] = *text;
    while (count && digits[count - 1] == '0')
        count--;
    digits[count] = '\0';
    return count;
}

static const char *rounded(char *text, long double number, int digits, int direction)
{
    fesetround(direction);
    snprintf(text, NUMBER_TEXT_SIZE, "%.*Le", digits - 1, number);
    fesetround(FE_TONEAREST);
    return text;
}

static bool is_shortest_and_nearest(const char *text, long double number, enum precision precision)
{
    char digits[NUMBER_TEXT_SIZE], rival[NUMBER_TEXT_SIZE], rival_digits[NUMBER_TEXT_SIZE];
    int count = significant_digits(text, digits);
    if (count > 1 && (reads_as(rounded(rival, number, count - 1, FE_DOWNWARD), number, precision) ||
                      reads_as(rounded(rival, number, count - 1, FE_UPWARD), number, precision)))
        return false;
    significant_digits(rounded(rival, number, count, FE_TONEAREST), rival_digits);
    return !reads_as(rival, number, precision) || strcmp(digits, rival_digits) == 0;
}

static void check_float(long double number, enum precision precision)
{
    if (precision != EXTENDED)
        number = precision == SINGLE ? (float)number : (double)number;
    if (!isfinite(number) || number == 0)
        return;
    char text[NUMBER_TEXT_SIZE + 1] = "";
    if (precision == SINGLE)
        float_text(text, (float)number);
    else if (precision == DOUBLE)
        double_text(text, (double)number);
    else
        long_double_text(text, number);
    if (!reads_as(text, number, precision) || !is_shortest_and_nearest(text, number, precision))
        ck_abort_msg("%La at precision %d is not %s", number, precision, text);
}

TEST(random_floats_are_shortest_and_nearest)
{
    static const int WIDEST_EXPONENT[] = { [SINGLE] = 150, [DOUBLE] = 1075, [EXTENDED] = 16446 };
    uint64_t seed = 2;
    for (int i = 0; i < 30000; i++) {
        enum precision precision = i % 16 ? i % 2 : EXTENDED;
        int widest = i % 3 ? 70 : WIDEST_EXPONENT[precision];
        int exponent = (int)(unit_random(&seed) % (2 * widest)) - widest;
        uint64_t bits = unit_random(&seed);
        check_float(ldexpl(bits, exponent - 63), precision);
        // Few bits make ties, and few digits make short texts.
        check_float(ldexpl(bits >> bits % 64, exponent % 30), precision);
        check_float((long double)(bits % 100000) * powl(10, exponent % 25), precision);
    }
}

TEST(powers_of_two_have_a_nearer_neighbour_below)
{
    for (int exponent = -1074; exponent < 1024; exponent++)
        for (enum precision precision = SINGLE; precision <= EXTENDED; precision++)
            check_float(ldexpl(1, exponent), precision);
}

#include "model/number_text.h"

#include <stdbool.h>
#include <string.h>

typedef unsigned __int128 uint128;

// Integers

static const char DIGIT_PAIRS[] = "0001020304050607080910111213141516171819"
                                  "2021222324252627282930313233343536373839"
                                  "4041424344454647484950515253545556575859"
                                  "6061626364656667686970717273747576777879"
                                  "8081828384858687888990919293949596979899";

#define SEVEN_POWERS(first, base)                                                                  \
    (first), (first) * (base), (first) * (base) * (base), (first) * (base) * (base) * (base),      \
        (first) * (base) * (base) * (base) * (base),                                               \
        (first) * (base) * (base) * (base) * (base) * (base),                                      \
        (first) * (base) * (base) * (base) * (base) * (base) * (base)

enum { MAX_POWER_OF_FIVE = 27 };

static const uint64_t POWERS_OF_FIVE[MAX_POWER_OF_FIVE + 1] = {
    SEVEN_POWERS(1UL, 5),
    SEVEN_POWERS(78125UL, 5),
    SEVEN_POWERS(6103515625UL, 5),
    SEVEN_POWERS(476837158203125UL, 5),
};

static uint64_t power_of_ten(int exponent)
{
    return POWERS_OF_FIVE[exponent] << exponent;
}

// floor(log10(2^exponent)): exact for a double's exponents, and at most 1 off for a quad's.
static int decimal_exponent(int exponent)
{
    return (int)((int64_t)exponent * 78913 >> 18);
}

char *unsigned_text(char *out, uint64_t number)
{
    if (number < 10) {
        *out = (char)('0' + number);
        return out + 1;
    }
    if (number < 100)
        return mempcpy(out, DIGIT_PAIRS + number * 2, 2);
    int length = decimal_exponent(64 - __builtin_clzll(number));
    char *end = out + length + (number >= power_of_ten(length));
    for (char *at = end; number >= 10; number /= 100) {
        at -= 2;
        memcpy(at, DIGIT_PAIRS + number % 100 * 2, 2);
    }
    if (number)
        *out = (char)('0' + number);
    return end;
}

char *signed_text(char *out, int64_t number)
{
    *out = '-';
    return unsigned_text(out + (number < 0), number < 0 ? -(uint64_t)number : (uint64_t)number);
}

char *hex_text(char *out, uint64_t number)
{
    *out++ = '0';
    *out++ = 'x';
    for (int shift = (63 - __builtin_clzll(number | 1)) & ~3; shift >= 0; shift -= 4)
        *out++ = "0123456789abcdef"[number >> shift & 15];
    return out;
}

// Every decimal between the midpoints to a float's two neighbours reads back as that float. Both
// searches below look there for the one with the fewest digits, and of several take the nearest.

struct binary_float {
    uint128 significand; // not 0
    int exponent;
    bool closer_below; // a power of two, whose lower neighbour is half as far as its upper one
};

struct decimal {
    uint128 digits;
    int exponent;
};

// A midpoint itself reads back as the even one of the two.
static bool owns_midpoints(const struct binary_float *number)
{
    return !(number->significand & 1);
}

// Numbers of any size

enum { BIG_LIMBS = 264 }; // enough for 2^16496, a quad's smallest step, and some digits more

struct big {
    size_t count;
    uint64_t limbs[BIG_LIMBS];
};

static void big_set(struct big *big, uint128 number)
{
    big->limbs[0] = (uint64_t)number;
    big->limbs[1] = (uint64_t)(number >> 64);
    big->count = big->limbs[1] ? 2 : 1;
}

static void big_multiply(struct big *big, uint64_t factor)
{
    uint128 carry = 0;
    for (size_t i = 0; i < big->count; i++, carry >>= 64) {
        carry += (uint128)big->limbs[i] * factor;
        big->limbs[i] = (uint64_t)carry;
    }
    if (carry)
        big->limbs[big->count++] = (uint64_t)carry;
}

// Multiplies by 2^twos and 5^fives, each only if its exponent is positive.
static void big_scale(struct big *big, int twos, int fives)
{
    for (; fives > 0; fives -= MAX_POWER_OF_FIVE)
        big_multiply(big, POWERS_OF_FIVE[fives < MAX_POWER_OF_FIVE ? fives : MAX_POWER_OF_FIVE]);
    for (; twos > 0; twos -= 63)
        big_multiply(big, 1UL << (twos < 63 ? twos : 63));
}

// The 64 bits of big * factor from bit `shift` on.
static uint64_t big_product_bits(const struct big *big, uint64_t factor, int shift)
{
    uint128 carry = 0, window = 0;
    for (size_t i = 0; i <= (size_t)shift / 64 + 1; i++, carry >>= 64) {
        carry += i < big->count ? (uint128)big->limbs[i] * factor : 0;
        window = window >> 64 | carry << 64;
    }
    return (uint64_t)(window >> shift % 64);
}

// The quick search, for all but large magnitudes: scale by a power of ten, exactly.

struct candidates {
    uint64_t first, last; // in units of 10^dropped
    int dropped;
};

static inline bool drop_digits(struct candidates *range, int count)
{
    uint64_t unit = power_of_ten(count);
    uint64_t first = (range->first + unit - 1) / unit, last = range->last / unit;
    if (first > last)
        return false;
    *range = (struct candidates){ first, last, range->dropped + count };
    return true;
}

// `halves` is twice the scaled number, rounded down.
static uint64_t nearest_candidate(const struct candidates *range, uint64_t halves, bool is_exact)
{
    if (range->first == range->last)
        return range->first;
    uint64_t unit = power_of_ten(range->dropped);
    uint64_t nearest = halves / (2 * unit), rest = halves % (2 * unit);
    nearest += rest > unit || (rest == unit && (!is_exact || nearest & 1));
    if (nearest < range->first)
        return range->first;
    return nearest > range->last ? range->last : nearest;
}

static struct decimal choose(struct candidates range, uint64_t halves, bool is_exact, int scale)
{
    while (drop_digits(&range, 8))
        continue;
    drop_digits(&range, 4);
    drop_digits(&range, 2);
    drop_digits(&range, 1);
    return (struct decimal){ nearest_candidate(&range, halves, is_exact), range.dropped - scale };
}

// A pointer that is read as a double is such a number. The shift is then too long to be exact.
static struct decimal search_tiny(const struct binary_float *number, int scale, int shift)
{
    struct big quarter;
    big_set(&quarter, 1);
    big_scale(&quarter, 0, scale);
    uint64_t middle = (uint64_t)number->significand * 4;
    struct candidates range = {
        big_product_bits(&quarter, middle - (number->closer_below ? 1 : 2), shift) + 1,
        big_product_bits(&quarter, middle + 2, shift), 0
    };
    return choose(range, big_product_bits(&quarter, middle, shift - 1), false, scale);
}

static bool search_quickly(const struct binary_float *number, struct decimal *ret)
{
    enum { SCALE_OF_SMALLEST_DOUBLE = 325 };
    // Puts the neighbours 10 to 100 units apart.
    int scale = 1 - decimal_exponent(number->exponent), shift = 2 - number->exponent - scale;
    if (number->significand >> 53 || scale < 0 || scale > SCALE_OF_SMALLEST_DOUBLE)
        return false;
    if (scale > MAX_POWER_OF_FIVE) {
        *ret = search_tiny(number, scale, shift);
        return true;
    }
    uint128 quarter = POWERS_OF_FIVE[scale]; // of that distance, with `shift` bits of fraction
    if (shift < 1) {
        quarter <<= 1 - shift;
        shift = 1;
    }
    uint128 middle = (uint64_t)number->significand * quarter * 4;
    uint128 low = middle - (number->closer_below ? 1 : 2) * quarter, high = middle + 2 * quarter;
    bool owns = owns_midpoints(number);
    struct candidates range = { (uint64_t)((low - owns) >> shift) + 1,
                                (uint64_t)((high - !owns) >> shift), 0 };
    uint64_t halves = (uint64_t)(middle >> (shift - 1));
    *ret = choose(range, halves, (uint128)halves << (shift - 1) == middle, scale);
    return true;
}

// The general search: long division, until the digits so far lie between the midpoints.

static int big_compare(const struct big *a, const struct big *b)
{
    if (a->count != b->count)
        return a->count > b->count ? 1 : -1;
    for (size_t i = a->count; i-- > 0;)
        if (a->limbs[i] != b->limbs[i])
            return a->limbs[i] > b->limbs[i] ? 1 : -1;
    return 0;
}

static void big_subtract(struct big *difference, const struct big *larger,
                         const struct big *smaller)
{
    bool borrow = false;
    for (size_t i = 0; i < larger->count; i++) {
        uint128 limb = (uint128)larger->limbs[i] - borrow;
        limb -= i < smaller->count ? smaller->limbs[i] : 0;
        difference->limbs[i] = (uint64_t)limb;
        borrow = limb >> 64;
    }
    difference->count = larger->count;
    while (difference->count > 1 && !difference->limbs[difference->count - 1])
        difference->count--;
}

struct division {
    struct big rest, divisor;
    struct big below, above; // how far the midpoints are from the number
};

static int bit_length(uint128 number)
{
    uint64_t high = (uint64_t)(number >> 64);
    return high ? 128 - __builtin_clzll(high) : 64 - __builtin_clzll((uint64_t)number);
}

// Makes rest / divisor the number over 10^exponent, and less than 1. Returns that exponent.
static int start_division(struct division *division, const struct binary_float *number)
{
    int exponent = decimal_exponent(number->exponent + bit_length(number->significand)) + 2;
    int twos = number->exponent - 2 - exponent;
    big_set(&division->rest, number->significand * 4);
    big_set(&division->below, number->closer_below ? 1 : 2);
    big_set(&division->above, 2);
    big_set(&division->divisor, 1);
    big_scale(&division->rest, twos, -exponent);
    big_scale(&division->below, twos, -exponent);
    big_scale(&division->above, twos, -exponent);
    big_scale(&division->divisor, -twos, exponent);
    return exponent;
}

static unsigned next_digit(struct division *division)
{
    big_multiply(&division->rest, 10);
    big_multiply(&division->below, 10);
    big_multiply(&division->above, 10);
    unsigned digit = 0;
    for (; big_compare(&division->rest, &division->divisor) >= 0; digit++)
        big_subtract(&division->rest, &division->rest, &division->divisor);
    return digit;
}

static struct decimal search_slowly(const struct binary_float *number)
{
    struct division division;
    struct decimal result = { 0, start_division(&division, number) };
    for (;;) {
        result.digits = result.digits * 10 + next_digit(&division);
        result.exponent--;
        if (!result.digits)
            continue;
        struct big lack;
        big_subtract(&lack, &division.divisor, &division.rest);
        bool down = big_compare(&division.rest, &division.below) < owns_midpoints(number);
        bool up = big_compare(&lack, &division.above) < owns_midpoints(number);
        if (down && up)
            up = big_compare(&lack, &division.rest) < (int)(result.digits & 1);
        if (down || up) {
            result.digits += up;
            return result.digits == 10 ? (struct decimal){ 1, result.exponent + 1 } : result;
        }
    }
}

// Notation

enum { FIRST_PLAIN_EXPONENT = -4, LAST_PLAIN_EXPONENT = 15 };

static char *word_text(char *out, const char *word)
{
    return mempcpy(out, word, strlen(word));
}

static char *digits_text(char *out, uint128 digits)
{
    if (!(digits >> 64))
        return unsigned_text(out, (uint64_t)digits);
    // The 1 in front of the low part keeps its leading zeros.
    char low[NUMBER_TEXT_SIZE];
    unsigned_text(low, (uint64_t)(digits % power_of_ten(18)) + power_of_ten(18));
    return mempcpy(unsigned_text(out, (uint64_t)(digits / power_of_ten(18))), low + 1, 18);
}

static char *decimal_text(char *out, struct decimal number)
{
    char digits[NUMBER_TEXT_SIZE];
    int count = (int)(digits_text(digits, number.digits) - digits);
    int whole = count + number.exponent; // digits in front of the point
    if (whole - 1 < FIRST_PLAIN_EXPONENT || whole - 1 > LAST_PLAIN_EXPONENT) {
        *out++ = digits[0];
        if (count > 1)
            out = mempcpy(word_text(out, "."), digits + 1, count - 1);
        return signed_text(word_text(out, whole > 0 ? "e+" : "e"), whole - 1);
    }
    if (whole <= 0)
        return mempcpy(mempcpy(out, "0.000", 2 - whole), digits, count);
    if (whole < count)
        return mempcpy(word_text(mempcpy(out, digits, whole), "."), digits + whole, count - whole);
    return word_text(mempcpy(mempcpy(out, digits, count), "000000000000000", whole - count), ".0");
}

static inline char *ieee_text(char *out, uint128 bits, int exponent_bits, int fraction_bits)
{
    uint128 leading_bit = (uint128)1 << fraction_bits, fraction = bits & (leading_bit - 1);
    int all_ones = (1 << exponent_bits) - 1, biased = (int)(bits >> fraction_bits) & all_ones;
    if (biased == all_ones && fraction)
        return word_text(out, "NaN");
    if (bits >> (exponent_bits + fraction_bits))
        *out++ = '-';
    if (biased == all_ones)
        return word_text(out, "inf");
    if (!biased && !fraction)
        return word_text(out, "0.0");
    struct binary_float number = {
        .significand = biased ? fraction | leading_bit : fraction,
        .exponent = (biased ? biased : 1) - all_ones / 2 - fraction_bits,
        .closer_below = !fraction && biased > 1,
    };
    struct decimal shortest;
    if (!search_quickly(&number, &shortest))
        shortest = search_slowly(&number);
    return decimal_text(out, shortest);
}

char *half_text(char *out, uint16_t bits)
{
    return ieee_text(out, bits, 5, 10);
}

char *float_text(char *out, float number)
{
    uint32_t bits;
    memcpy(&bits, &number, sizeof(bits));
    return ieee_text(out, bits, 8, 23);
}

char *double_text(char *out, double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof(bits));
    return ieee_text(out, bits, 11, 52);
}

char *long_double_text(char *out, long double number)
{
    struct {
        uint64_t significand;
        uint16_t sign_and_exponent;
    } x87;
    memcpy(&x87, &number, sizeof(x87));
    // The x87 stores the leading bit that IEEE formats imply. Without it an encoding is invalid,
    // unless its exponent is 0; with it, the processor reads an exponent of 0 as 1.
    bool has_exponent = x87.sign_and_exponent & 0x7fff;
    if (has_exponent && !(x87.significand >> 63))
        return word_text(out, "NaN");
    return ieee_text(out,
                     (uint128)x87.sign_and_exponent << 63 |
                         (has_exponent ? x87.significand & INT64_MAX : x87.significand),
                     15, 63);
}

char *quad_text(char *out, const uint8_t bits[16])
{
    uint128 whole;
    memcpy(&whole, bits, sizeof(whole));
    return ieee_text(out, whole, 15, 112);
}

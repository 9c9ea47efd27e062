#include "values/decode/scalars.h"

#include "base/alloc.h"
#include "model/value_text.h"
#include "tests/unit/unit.h"

#define ASSERT_READS(kind_, c_type, number, expected)                                              \
    assert_reads((struct debug_type){ .kind = kind_, .size = sizeof(c_type) },                     \
                 &(c_type){ number }, expected)

static void assert_reads(struct debug_type type, const void *bytes, const char *expected)
{
    struct arena arena = { 0 };
    struct value value = { 0 };
    AUTO_BUFFER struct buffer text = { 0 };
    scalar_read(&arena, &type, bytes, &value);
    value_text(&text, &value, 0);
    ck_assert_str_eq(buffer_string(&text), expected);
    arena_free(&arena);
}

TEST(integers_of_every_width_reach_their_limits)
{
    ASSERT_READS(DEBUG_SIGNED, int8_t, INT8_MIN, "-128");
    ASSERT_READS(DEBUG_SIGNED, int16_t, INT16_MIN, "-32768");
    ASSERT_READS(DEBUG_SIGNED, int32_t, INT32_MIN, "-2147483648");
    ASSERT_READS(DEBUG_SIGNED, int64_t, INT64_MIN, "-9223372036854775808");
    ASSERT_READS(DEBUG_SIGNED, __int128, (__int128)INT64_MIN - 1, "-9223372036854775809");
    ASSERT_READS(DEBUG_SIGNED, __uint128_t, (__uint128_t)1 << 127,
                 "-170141183460469231731687303715884105728");
    ASSERT_READS(DEBUG_UNSIGNED, uint8_t, UINT8_MAX, "255");
    ASSERT_READS(DEBUG_UNSIGNED, uint16_t, UINT16_MAX, "65535");
    ASSERT_READS(DEBUG_UNSIGNED, uint32_t, UINT32_MAX, "4294967295");
    ASSERT_READS(DEBUG_UNSIGNED, uint64_t, 1ULL << 63, "9223372036854775808");
    ASSERT_READS(DEBUG_UNSIGNED, __uint128_t, ~(__uint128_t)0,
                 "340282366920938463463374607431768211455");
}

TEST(floats_of_every_width_are_read)
{
    ASSERT_READS(DEBUG_FLOAT, uint16_t, 0x3e00, "1.5");
    ASSERT_READS(DEBUG_FLOAT, float, 0.1F, "0.1");
    ASSERT_READS(DEBUG_FLOAT, double, -0.1, "-0.1");
    ASSERT_READS(DEBUG_FLOAT, __float128, 2.5, "2.5");
    ASSERT_READS(DEBUG_X87, long double, 0.1L, "0.1");
}

TEST(garbage_and_odd_sizes_are_not_passed_off_as_values)
{
    ASSERT_READS(DEBUG_BOOL, uint8_t, 1, "true");
    ASSERT_READS(DEBUG_BOOL, uint8_t, 2, "2");
    ASSERT_READS(DEBUG_FLOAT, uint8_t, 0, "<unknown type>");
    ASSERT_READS(DEBUG_SIGNED, char[3], 0, "<unknown type>");
    ASSERT_READS(DEBUG_SIGNED, char[32], 0, "<unknown type>");
}

// The enumerators are A, B and C.
static void assert_enum(int a, int b, int c, int number, const char *expected)
{
    const struct debug_enumerator names[] = { { "A", a }, { "B", b }, { "C", c } };
    struct debug_type type = { .kind = DEBUG_ENUM,
                               .size = sizeof(int),
                               .is_signed = true,
                               .enumerators = names,
                               .enumerator_count = COUNT_OF(names) };
    assert_reads(type, &number, expected);
}

TEST(only_an_enum_of_single_bits_is_shown_as_flags)
{
    assert_enum(-1, 0, 1, -1, "A");
    assert_enum(0, 1, 2, 3, "3");
    assert_enum(1, 2, 5, 3, "3");
    assert_enum(1, 2, 4, 5, "A | C");
    assert_enum(1, 2, 4, 0x12, "B | 0x10");
    assert_enum(1, 2, 4, 8, "8");
    assert_enum(1, 2, 4, -1, "-1");
    assert_enum(1, 4, 5, 5, "C");
}

static int64_t bits_one_by_one(const uint8_t *bytes, const struct debug_member *member)
{
    uint64_t number = 0;
    for (unsigned bit = 0; bit < 64; bit++) {
        unsigned at = member->bit_offset + MIN(bit, member->bit_size - 1U);
        if (bit < member->bit_size || member->type->kind == DEBUG_SIGNED)
            number |= (uint64_t)(bytes[at / 8] >> at % 8 & 1) << bit;
    }
    return (int64_t)number;
}

TEST(bit_fields_of_every_size_and_offset_are_read)
{
    uint64_t seed = 1;
    for (unsigned variant = 0; variant < 63 * 8 * 2; variant++) {
        struct debug_type type = { .kind = variant % 2 ? DEBUG_SIGNED : DEBUG_UNSIGNED, .size = 8 };
        struct debug_member member = { .type = &type,
                                       .bit_offset = variant / 2 % 8,
                                       .bit_size = 1 + variant / 16 };
        uint8_t bytes[9];
        for (size_t i = 0; i < sizeof(bytes); i++)
            bytes[i] = (uint8_t)unit_random(&seed);
        struct value value = { 0 };
        scalar_read_bits(NULL, &member, bytes, &value);
        ck_assert_int_eq(value.kind, VALUE_INT);
        ck_assert_int_eq(value.integer, bits_one_by_one(bytes, &member));
    }
}

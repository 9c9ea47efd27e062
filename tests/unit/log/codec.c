#include "log/codec.h"

#include "base/alloc.h"
#include "log/format.h"
#include "log/head.h"
#include "tests/unit/unit.h"

#define OVER(text) cursor_over(text, sizeof(text) - 1)

TEST(numbers_have_seven_bits_a_byte_lowest_first)
{
    AUTO_BUFFER struct buffer out = { 0 };
    put_number(&out, 127);
    put_number(&out, 300);
    put_difference(&out, 9, 10);
    put_difference(&out, 11, 10);
    put_bytes(&out, "ab", 2);
    ck_assert_str_eq(buffer_string(&out), "\x7f\xac\x02\x01\x02\x02"
                                          "ab");
}

TEST(numbers_and_differences_of_every_width_come_back)
{
    for (unsigned i = 0; i < 3 * 64; i++) {
        uint64_t number = (1ULL << i / 3) + i % 3 - 1, base = number * 0x9e3779b97f4a7c15;
        AUTO_BUFFER struct buffer out = { 0 };
        put_number(&out, number);
        put_number(&out, ~number);
        put_difference(&out, number, base);
        put_difference(&out, 0, number);
        struct cursor cursor = cursor_over(out.bytes, out.size);
        ck_assert_uint_eq(take_number(&cursor), number);
        ck_assert_uint_eq(take_number(&cursor), ~number);
        ck_assert_uint_eq(take_difference(&cursor, base), number);
        ck_assert_uint_eq(take_difference(&cursor, number), 0);
        ck_assert(!cursor.has_failed && !cursor_left(&cursor));
    }
}

static void assert_failed(struct cursor *cursor)
{
    ck_assert(cursor->has_failed && !cursor_left(cursor));
    ck_assert_uint_eq(take_number(cursor), 0);
    ck_assert_ptr_null(take_bytes(cursor, 0));
}

TEST(a_number_that_is_cut_off_or_endless_fails_the_cursor)
{
    struct cursor bad[] = { cursor_over(NULL, 0), OVER("\x81"),
                            OVER("\x81\x81\x81\x81\x81\x81\x81\x81\x81\x81\x01\x01") };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_uint_eq(take_number(&bad[i]), 0);
        assert_failed(&bad[i]);
    }
}

TEST(nothing_is_taken_beyond_a_bound_or_the_end)
{
    struct cursor cursor = OVER("\x05\x06\x01");
    ck_assert_uint_eq(take_up_to(&cursor, 5), 5);
    ck_assert_uint_eq(take_up_to(&cursor, 5), 0);
    assert_failed(&cursor);

    cursor = OVER("\x02xy\x02z");
    struct cursor whole = take_part(&cursor), cut = take_part(&cursor);
    ck_assert_uint_eq(cursor_left(&whole), 2);
    ck_assert_mem_eq(whole.at, "xy", 2);
    ck_assert_uint_eq(cursor_left(&cut), 0);
    assert_failed(&cursor);

    cursor = OVER("xy");
    ck_assert_ptr_null(take_bytes(&cursor, UINT64_MAX));
    assert_failed(&cursor);
}

static bool comes_back(struct log_head head)
{
    AUTO_BUFFER struct buffer out = { 0 };
    log_head_put(&out, &head);
    struct cursor cursor = cursor_over(out.bytes, out.size);
    struct log_head read = log_head_take(&cursor);
    if (cursor.has_failed)
        return false;
    ck_assert_mem_eq(&read.limits, &head.limits, sizeof(head.limits));
    ck_assert(read.is_near == head.is_near && read.forgets == head.forgets);
    ck_assert(read.dropped == head.dropped && read.lead_in == head.lead_in);
    return true;
}

TEST(a_head_comes_back_unless_it_asks_too_much)
{
    ck_assert(comes_back((struct log_head){ { 0, 1, 0 }, .is_near = true }));
    ck_assert(comes_back((struct log_head){
        { MOST_LOG_DEPTH, MOST_LOG_ELEMENTS, MOST_LOG_TEXT }, false, true, 9, 4 }));
    ck_assert(!comes_back((struct log_head){ .limits = { MOST_LOG_DEPTH + 1, 1, 0 } }));
    ck_assert(!comes_back((struct log_head){ .limits = { 0, MOST_LOG_ELEMENTS + 1, 0 } }));
    ck_assert(!comes_back((struct log_head){ .limits = { 0, 1, MOST_LOG_TEXT + 1 } }));
    ck_assert(!comes_back((struct log_head){ .limits = { 0, 0, 0 } }));
    ck_assert(!comes_back((struct log_head){ { 0, 1, 0 }, .dropped = 3, .lead_in = 4 }));
}

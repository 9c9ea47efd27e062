// Facts are written as "offset:bytes" from the start of the page at PLACE. A "<" behind one says
// that the step before saw the old bytes, and a "^" that an outer frame's step did.
#include "log/mirror.h"

#include "log/format.h"
#include "tests/unit/unit.h"

enum { PLACE = 0x10000 };

static struct mirror mirror;
static struct log_thread thread;
static struct observation seen;
static uint64_t steps;

static void add_read(int64_t offset, const char *bytes)
{
    vector_push(&seen.reads,
                (struct memory_read){ PLACE + offset, strlen(bytes), (const uint8_t *)bytes });
}

static void describe_fact(struct cursor *cursor, uint64_t op, struct buffer *out)
{
    static const char *const marks[] = { "", "<", "^", "!" };
    uint64_t source = op < OP_LONG_FACT ? op / 16 : (op - OP_LONG_FACT) / 2;
    uint64_t size = op < OP_LONG_FACT ? op % LONGEST_SHORT_FACT + 1 : take_number(cursor);
    if (source == FACT_SINCE_FRAME)
        take_number(cursor);
    int64_t offset = (int64_t)take_difference(cursor, 0);
    const uint8_t *bytes = take_bytes(cursor, size);
    buffer_format(out, " %ld:%.*s%s", offset, (int)size, bytes ? (const char *)bytes : "",
                  marks[source]);
}

// Takes a step, with the reads so far, in a frame of that depth.
static void assert_facts(size_t depth, const char *expected)
{
    static struct defined_site site;
    AUTO_BUFFER struct buffer facts = { 0 }, text = { 0 };
    thread.frames.count = depth < thread.frames.count ? depth : thread.frames.count;
    mirror_see(&mirror, &(struct fact_context){ &facts, NULL, &thread, &site, 1, steps, PLACE },
               &seen);
    (depth > thread.frames.count ? thread_call : thread_step)(&thread, 0, steps, PLACE);
    mirror_remember(&mirror, &seen, steps++, depth);
    struct cursor cursor = cursor_over(facts.bytes, facts.size);
    while (cursor_left(&cursor) && *cursor.at < OP_PLACE)
        describe_fact(&cursor, take_number(&cursor), &text);
    if (cursor_left(&cursor))
        buffer_add_string(&text, *cursor.at == OP_CERTAIN ? " torn" : " other");
    ck_assert_str_eq(buffer_string(&text) + (text.size > 0), expected);
}

static void assert_read(size_t depth, int64_t offset, const char *bytes, const char *expected)
{
    add_read(offset, bytes);
    assert_facts(depth, expected);
}

TEST(only_what_is_new_becomes_a_fact_and_small_gaps_are_bridged)
{
    assert_read(1, 0, "abcdefghijkl", "0:abcdefghijkl");
    assert_read(1, 0, "abcdefghijkl", "");
    assert_read(1, 0, "aBcdeFghijkl", "1:BcdeF<");
    assert_read(1, 0, "AbcdeFGhijkL", "0:Ab< 6:G< 11:L<");
    assert_read(1, 10, "kLmn", "12:mn");
}

TEST(zeros_that_were_never_seen_are_new)
{
    for (int round = 0; round < 2; round++) {
        vector_push(&seen.reads, (struct memory_read){ PLACE + 8, 8, (const uint8_t[8]){ 0 } });
        assert_facts(1, round ? "" : "8:");
    }
}

TEST(a_fact_ends_with_its_page)
{
    assert_read(1, -2, "abcd", "-2:ab 0:cd");
    assert_read(1, -2, "aBCd", "-1:B< 0:C<");
}

TEST(a_change_is_dated_only_by_a_step_that_read_those_bytes)
{
    assert_read(1, 0, "a", "0:a");
    assert_facts(2, "");
    assert_read(2, 0, "b", "0:b^");
    assert_facts(1, "");
    assert_read(1, 0, "c", "0:c");
    assert_read(1, 0, "d", "0:d<");
}

TEST(reads_of_one_snapshot_that_contradict_each_other_tear_it)
{
    add_read(0, "ab");
    assert_read(1, 1, "b", "0:ab");
    add_read(0, "ab");
    assert_read(1, 1, "B", "1:B< torn");
}

TEST(a_mirror_that_has_forgotten_logs_all_again)
{
    assert_read(1, 0, "ab", "0:ab");
    mirror_forget(&mirror);
    assert_read(1, 0, "ab", "0:ab");
}

TEST(mappings_are_logged_when_they_change)
{
    AUTO_BUFFER struct buffer out = { 0 };
    struct readable_range range = { 1, 3 };
    for (int round = 0; round < 3; round++) {
        range.end += round == 2;
        mirror_note_mappings(&mirror, &out, &(range_list){ &range, .count = 1 });
    }
    const uint8_t expected[] = { OP_MAPPINGS, 1, 1, 2, OP_MAPPINGS, 1, 1, 3 };
    ck_assert_uint_eq(out.size, sizeof(expected));
    ck_assert_mem_eq(out.bytes, expected, sizeof(expected));
}

// The bytes and the blocks of a run at each step. Every step has a chunk of its own, so a seek
// finds them in the stored pages.
#include "tests/unit/run/opened.h"

#define EDGE (TOY_HEAP + LOG_PAGE_SIZE)

static void begin(void)
{
    toy_begin((struct toy_options){ 0 });
    toy_call("main", 1, NO_ARGUMENT);
}

static void step(uint32_t line)
{
    log_flush(toy.writer);
    toy_step(line);
}

static void show(uint64_t address, const char *bytes)
{
    memcpy(toy_memory(address), bytes, strlen(bytes) + 1);
    toy_glimpse(address, strlen(bytes));
}

// A byte that was never seen is a question mark.
static void assert_bytes(struct opened *opened, uint64_t at_step, const char *expected)
{
    char text[9] = "", byte;
    opened_go_to(opened, at_step);
    ck_assert_int_eq(run_read(opened->run, EDGE - 4, text, 8), !strchr(expected, '?'));
    ck_assert_uint_eq(run_word(opened->run, EDGE - 4), *(const loose_word *)text);
    for (size_t i = 0; i < 8; i++)
        if (!run_read(opened->run, EDGE - 4 + i, &byte, 1) && !text[i])
            text[i] = '?';
    ck_assert_str_eq(text, expected);
}

TEST(memory_at_a_step_is_what_was_last_seen_by_then)
{
    begin();
    show(EDGE - 2, "abcd");
    step(2);
    show(EDGE - 1, "B");
    step(3);
    step(4);
    show(EDGE - 4, "01aBcD67");
    step(5);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    assert_bytes(opened, 4, "01aBcD67");
    assert_bytes(opened, 3, "??aBcd??");
    assert_bytes(opened, 1, "??abcd??");
    assert_bytes(opened, 0, "????????");
    assert_bytes(opened, 2, "??aBcd??");
}

TEST(a_change_has_the_last_step_that_saw_the_old_bytes)
{
    begin();
    uint64_t x = toy_local("x", &toy_int, 1)->address;
    step(2);
    toy_call("f", 10, NO_ARGUMENT);
    step(11);
    TOY_AT(int, x) = 2;
    toy_return();
    step(3);
    TOY_AT(int, x) = 3;
    step(4);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    static const struct {
        uint64_t step, confirmed;
    } cases[] = { { 5, 4 + 1 }, { 4, 1 + 1 }, { 1, 0 } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        opened_go_to(opened, cases[i].step);
        const change_list *changes = &run_state(opened->run)->changes;
        ck_assert(changes->count == 1 && changes->items->address == x);
        ck_assert_uint_eq(changes->items->confirmed, cases[i].confirmed);
    }
}

TEST(a_page_that_changes_in_every_chunk_is_right_all_along_its_chains)
{
    enum { CHANGES = 3 * LONGEST_PAGE_CHAIN };
    uint8_t page[LOG_PAGE_SIZE], expected[LOG_PAGE_SIZE] = { 0 };
    begin();
    // With these blocks, a whole record costs more than the longest chain does.
    for (uint64_t offset = 0; offset < LOG_PAGE_SIZE; offset += 32)
        toy_malloc(EDGE + offset, 16);
    for (size_t i = 0; i < CHANGES; i++) {
        TOY_AT(uint8_t, EDGE + 20 * i) = 1;
        toy_glimpse(EDGE, LOG_PAGE_SIZE);
        step(2);
    }
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    for (size_t i = 0; i < CHANGES; i++) {
        expected[20 * i] = 1;
        opened_go_to(opened, 0);
        opened_go_to(opened, i + 1);
        ck_assert(run_read(opened->run, EDGE, page, sizeof(page)));
        ck_assert_msg(memcmp(page, expected, sizeof(page)) == 0, "change %zu", i);
    }
}

// "heap 0+32 by 1" starts at EDGE, has 32 bytes, and was made by step 1.
static void assert_block(struct opened *opened, uint64_t at_step, int64_t offset,
                         const char *expected)
{
    AUTO_BUFFER struct buffer text = { 0 };
    opened_go_to(opened, at_step);
    const struct region_fact *block = run_region(opened->run, EDGE + offset);
    if (block)
        buffer_format(&text, "%s %ld+%lu by %lu", block->kind == REGION_HEAP ? "heap" : "freed",
                      (int64_t)(block->start - EDGE), block->end - block->start, block->since - 1);
    ck_assert_str_eq(buffer_string(&text), expected);
}

TEST(a_block_has_its_own_identity_though_its_address_is_used_again)
{
    begin();
    step(2);
    toy_malloc(EDGE, 32);
    step(3);
    toy_free(EDGE);
    step(4);
    toy_malloc(EDGE, 32);
    step(5);
    toy_free(EDGE);
    toy_malloc(EDGE - 16, 32);
    step(6);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    assert_block(opened, 5, 17, "freed 0+32 by 4");
    assert_block(opened, 5, 16, "heap -16+32 by 4");
    assert_block(opened, 4, 0, "heap 0+32 by 3");
    assert_block(opened, 4, -1, "");
    assert_block(opened, 3, 31, "freed 0+32 by 2");
    assert_block(opened, 2, 31, "heap 0+32 by 1");
    assert_block(opened, 1, 0, "");
}

TEST(a_large_block_and_small_ones_take_each_other_s_place)
{
    begin();
    step(2);
    toy_malloc(EDGE + 64, 16);
    toy_free(EDGE + 64);
    step(3);
    toy_malloc(EDGE, 100000);
    step(4);
    toy_free(EDGE);
    toy_malloc(EDGE + 64, 8);
    step(5);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    assert_block(opened, 4, 64, "heap 64+8 by 3");
    assert_block(opened, 4, 73, "freed 0+100000 by 3");
    assert_block(opened, 3, 64, "heap 0+100000 by 2");
    assert_block(opened, 3, 99999, "heap 0+100000 by 2");
    assert_block(opened, 2, 64, "freed 64+16 by 1");
}

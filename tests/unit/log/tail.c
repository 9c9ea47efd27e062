#include "log/tail.h"

#include "tests/unit/log/open_chunks.h"
#include "tests/unit/log/toy.h"
#include "tests/unit/unit.h"

static struct chunk_store *tail;

static void begin(uint64_t last)
{
    tail = tail_create(last);
    toy_begin((struct toy_options){ .log = { .head.forgets = true, .store = tail } });
    toy_call("main", 1, NO_ARGUMENT);
}

// Ends a chunk behind them.
static void take_steps(int count)
{
    while (count--)
        toy_step(2);
    log_flush(toy.writer);
}

// `expected` has the first step of each chunk that is kept.
static void assert_kept(const char *expected, uint64_t gapless_from)
{
    AUTO_BUFFER struct buffer none = toy_end(), log = { 0 }, text = { 0 };
    ck_assert_uint_eq(none.size, 0);
    ck_assert_uint_eq(tail_gather(tail, &log), gapless_from);
    tail_destroy(tail);
    AUTO_CHUNKS open_chunks chunks = open_chunks_of(&log);
    ck_assert_uint_eq(chunks.items->header.kind, CHUNK_HEAD);
    vector_each(chunk, &chunks)
        if (chunk->header.kind == CHUNK_STEPS)
            buffer_format(&text, text.size ? " %lu" : "%lu", chunk->header.first_step);
    ck_assert_str_eq(buffer_string(&text), expected);
}

TEST(a_short_run_is_kept_whole)
{
    begin(100);
    take_steps(9);
    take_steps(10);
    assert_kept("0 10", 0);
}

TEST(old_chunks_go_but_for_the_open_call_and_its_line)
{
    begin(20);
    take_steps(9);
    for (int i = 0; i < 9; i++)
        take_steps(10);
    assert_kept("0 70 80 90", 80);
}

TEST(the_chunk_of_a_call_is_kept_only_while_that_is_open)
{
    for (int returns = 0; returns < 2; returns++) {
        begin(10);
        take_steps(9);
        take_steps(10);
        toy_call("f", 5, NO_ARGUMENT);
        take_steps(9);
        take_steps(10);
        take_steps(10);
        if (returns)
            toy_return();
        take_steps(10);
        take_steps(10);
        assert_kept(returns ? "0 50 60" : "0 10 20 50 60", 60);
    }
}

TEST(output_is_bounded_even_if_that_costs_steps)
{
    static char text[6 << 20];
    memset(text, 'x', sizeof(text) - 1);
    begin(100);
    for (int i = 0; i < 5; i++) {
        toy_step(2);
        toy_print(text); // which fills a chunk
    }
    assert_kept("0 3 4 5", 4);
}

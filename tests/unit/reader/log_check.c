#include "reader/check/log_check.h"

#include "reader/folder/stored_log.h"
#include "tests/unit/log/open_chunks.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"
#include "tests/unit/writer/scratch.h"

static struct buffer good, all_events;
static open_chunks chunks;

static void set_up(void)
{
    toy_begin((struct toy_options){ .log.chunk_size = 400 });
    random_run((struct random_options){ .seed = 7, .steps = 40, .threads = 2 });
    good = toy_end();
    chunks = open_chunks_of(&good);
    AUTO_OPENED struct opened *opened = opened_log(copy_of(&good, good.size));
    assert_ok(add_events(opened->run, &all_events));
}

// With the byte at `damaged` changed, if it is there.
static void put_log(size_t size, size_t damaged)
{
    AUTO_BUFFER struct buffer log = copy_of(&good, size);
    if (damaged < size)
        log.bytes[damaged] ^= 1;
    FILE *file = fopen(LOG_FILE, "we");
    ck_assert(file && fwrite(log.bytes, 1, size, file) == size && !fclose(file));
}

static void assert_whole(uint64_t steps)
{
    struct log_verdict verdict;
    assert_ok(log_inspect(LOG_FILE, &verdict));
    assert_ok(verdict.fault);
    ck_assert(verdict.steps == steps && !verdict.loses_steps);

    AUTO_BUFFER struct buffer kept_events = { 0 };
    struct catalog catalog = { 0 };
    struct stored_log log;
    assert_ok(stored_log_open(&log, LOG_FILE, &(struct run_options){ .catalog = &catalog }, 0));
    assert_ok(add_events(log.run, &kept_events));
    ck_assert(kept_events.size <= all_events.size &&
              memcmp(kept_events.bytes, all_events.bytes, kept_events.size) == 0);
    stored_log_close(&log);
    catalog_free(&catalog);
}

static void assert_repaired(const char *fault, uint64_t steps, bool loses_steps)
{
    struct log_verdict verdict;
    assert_ok(log_inspect(LOG_FILE, &verdict));
    ck_assert_uint_eq(verdict.steps, steps);
    ck_assert(!steps || verdict.loses_steps == loses_steps);
    assert_error(verdict.fault, fault);
    assert_ok(log_repair(LOG_FILE, &verdict));
    if (steps)
        assert_whole(steps);
    else
        ck_assert(!exists(LOG_FILE));
}

TEST(a_repair_keeps_the_steps_before_a_cut_or_a_damaged_chunk)
{
    SCRATCH(folder);
    set_up();
    uint64_t steps = 0;
    vector_each(chunk, &chunks) {
        put_log(chunk->end - 1, SIZE_MAX);
        assert_repaired("cut off", steps, true);
        AUTO_FREE char *place = alloc_format("byte %lu: the log is damaged", chunk->offset);
        put_log(good.size, chunk->end - 1);
        assert_repaired(place, steps, true);
        steps += chunk->header.step_count;
    }
}

TEST(a_damaged_index_is_made_anew_and_costs_no_step)
{
    SCRATCH(folder);
    set_up();
    put_log(good.size, SIZE_MAX);
    assert_whole(toy.steps);
    put_log(good.size, good.size - sizeof(struct log_trailer) - 1);
    assert_repaired("the index is damaged", toy.steps, false);
}

TEST(a_newer_log_or_something_else_is_not_judged)
{
    SCRATCH(folder);
    set_up();
    struct log_verdict verdict;
    put_log(good.size, LOG_MAGIC_SIZE);
    assert_error(log_inspect(LOG_FILE, &verdict), "use a newer ctrace");
    assert_error(log_inspect(".", &verdict), ". is not a regular file");
    assert_error(log_inspect("missing", &verdict), "cannot read missing");
}

// A log that meets a limit of its writer still reads as the start of its run.
#include "tests/unit/log/memory_store.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"

#include <errno.h>

static const struct random_options script = { .seed = 3, .steps = 400, .threads = 1 };

static void run_script(struct log_options options)
{
    options.chunk_size = 500;
    toy_begin((struct toy_options){ .log = options });
    random_run(script);
}

// Takes over the log.
static void assert_is_start(struct buffer log, uint64_t steps)
{
    run_script((struct log_options){ 0 });
    AUTO_OPENED struct opened *whole = opened_log(toy_end()), *part = opened_log(log);
    ck_assert_uint_eq(run_step_count(part->run), steps);
    ck_assert_uint_lt(steps, script.steps);
    const char *start = opened_events(part);
    ck_assert_int_eq(strncmp(opened_events(whole), start, strlen(start)), 0);
}

TEST(fuel_ends_a_log_after_so_many_steps)
{
    run_script((struct log_options){ .fuel = 100 });
    ck_assert_int_eq(log_totals(toy.writer)->state, LOG_OUT_OF_FUEL);
    assert_is_start(toy_end(), 100);
}

TEST(a_log_stays_within_its_budget_and_gives_back_the_rest)
{
    for (uint64_t size = 700; size < 7000; size += 331) {
        struct log_budget budget = { size };
        run_script((struct log_options){ .budget = &budget });
        assert_ok(toy_finish());
        struct log_totals totals = *log_totals(toy.writer);
        struct buffer log = toy_end();
        ck_assert_int_eq(totals.state, LOG_OVER_BUDGET);
        ck_assert_uint_eq(totals.bytes, log.size);
        ck_assert_uint_eq(log.size + budget.left, size);
        assert_is_start(log, totals.steps);
    }
}

TEST(a_full_disk_is_reported_and_leaves_the_chunks_before_it)
{
    for (size_t room = 1500; room < 7000; room += 331) {
        struct memory_store store = memory_store_make(room);
        run_script((struct log_options){ .store = &store.store });
        struct error *error = toy_finish();
        struct log_totals totals = *log_totals(toy.writer);
        ck_assert(error && error->errnum == ENOSPC && totals.state == LOG_FAILED);
        error_free(error);
        toy_end();
        assert_is_start(store.bytes, totals.steps);
    }
}

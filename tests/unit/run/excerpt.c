#include "tests/unit/log/random_run.h"
#include "tests/unit/run/last_steps.h"
#include "tests/unit/run/opened.h"

static struct opened *last_of_calls(uint64_t count, size_t chunk_size)
{
    last_steps_begin(count, chunk_size);
    toy_call("main", 1, NO_ARGUMENT);
    uint64_t x = toy_local("x", &toy_int, 0)->address;
    toy_step(2);
    toy_call("f", 10, (struct toy_argument){ "q", &toy_int_pointer, x });
    for (int i = 1; i <= 50; i++) {
        toy_step(11);
        toy_print("old");
        TOY_AT(int, x) = i;
    }
    toy_step(12);
    toy_print("new");
    toy_return();
    toy_step(3);
    return opened_log(last_steps_end());
}

TEST(an_excerpt_leads_in_with_the_open_calls_and_their_lines_as_they_were)
{
    for (size_t chunk_size = 0; chunk_size < 100; chunk_size = 2 * chunk_size + 1) {
        AUTO_OPENED struct opened *opened = last_of_calls(2, chunk_size);
        const struct log_head *head = &run_file(opened->run)->head;
        ck_assert_str_eq(opened_events(opened),
                         "main() +2{x=0} f(q=&0) +11{q=&49} 12{q=&50} 'new' ) 3{x=50}");
        ck_assert(head->dropped == 53 && head->lead_in == 4 && !head->forgets);
    }
}

TEST(an_excerpt_of_a_short_run_is_all_of_it)
{
    AUTO_OPENED struct opened *opened = last_of_calls(1000, 1);
    const struct log_head *head = &run_file(opened->run)->head;
    ck_assert(!head->dropped && !head->lead_in && run_step_count(opened->run) == 55);
    ck_assert_str_eq(opened_step(opened, 3), "11{q=&0}");
}

// An excerpt numbers its threads anew.
static const char *without_threads(struct opened *opened, uint64_t first)
{
    assert_ok(run_seek(opened->run, first));
    char *events = (char *)opened_events(opened), *out = events;
    for (const char *at = events; *at; at++)
        if (*at == '@')
            at = strchr(at, ' ');
        else
            *out++ = *at;
    *out = '\0';
    return events;
}

TEST(the_last_steps_of_a_random_run_show_what_its_whole_log_does)
{
    for (uint32_t seed = 1; seed <= 8; seed++) {
        struct random_options script = { seed, 600, .threads = 1 + seed % 4 };
        toy_begin((struct toy_options){ 0 });
        random_run(script);
        AUTO_OPENED struct opened *whole = opened_log(toy_end());
        last_steps_begin(30 * seed, seed % 2 ? 1 : 400);
        random_run(script);
        AUTO_OPENED struct opened *last = opened_log(last_steps_end());
        const struct log_head *head = &run_file(last->run)->head;
        ck_assert_uint_eq(head->dropped + 30 * seed, run_step_count(whole->run));
        ck_assert_uint_eq(head->lead_in + 30 * seed, run_step_count(last->run));
        assert_same_events(without_threads(last, head->lead_in),
                           without_threads(whole, head->dropped));
    }
}

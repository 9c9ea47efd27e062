// A finding is written as its kind, the line and step in each run, its name, and its two texts.
#include "query/diff/diff.h"

#include "query/diff/quiet.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/last_steps.h"
#include "tests/unit/run/opened.h"

#include <stdio.h>

struct side {
    struct opened *opened;
    const char *limit;
    int status;
};

static struct source_line any_line(void *context, const struct source_file *file, uint32_t line)
{
    static char text[32];
    (void)context, (void)file;
    return (struct source_line){ line < 100 ? text : NULL,
                                 (size_t)snprintf(text, sizeof(text), "line(%u);", line) };
}

static struct error *next_with_values(void *run, const struct event **event)
{
    struct error *error = run_next(run, event);
    if (*event)
        *event = run_event_with_values(run);
    return error;
}

static void add_finding(struct buffer *out, enum finding_kind kind, struct finding *finding)
{
    static const char *const kinds[] = { "value", "output", "flow", "thread", "cut", "ending" };
    buffer_format(out, "%s", kinds[kind]);
    if (kind == FINDING_CUT)
        buffer_format(out, " %s of %u", finding->is_of_start ? "start" : "end", finding->side);
    for (unsigned i = 0; i < 2 && finding->places[i].file; i++)
        buffer_format(out, " %u@%lu", finding->places[i].line, finding->places[i].step);
    if (finding->name.size)
        buffer_format(out, " %s: %s / %s", buffer_string(&finding->name),
                      buffer_string(&finding->texts[0]), buffer_string(&finding->texts[1]));
    buffer_add_string(out, "; ");
}

// Without its runs, as for trace.json, it is given all values of every step.
static struct buffer compare(const struct side sides[2], bool has_runs)
{
    struct diff_input inputs[2];
    struct diff_result result = { 0 };
    struct buffer text = { 0 };
    for (unsigned i = 0; i < 2; i++) {
        struct run *run = sides[i].opened->run;
        assert_ok(run_seek(run, 0));
        inputs[i] = (struct diff_input){
            next_with_values,
            NULL,
            run,
            { any_line, NULL },
            { "", "", .version = LOG_VERSION, .dropped_steps = run_file(run)->head.dropped,
              .limit = sides[i].limit, .ending = "exit", .code = sides[i].status },
            has_runs ? run : NULL
        };
    }
    assert_ok(diff_runs(inputs, &(struct diff_options){ 0 }, &result));
    for (unsigned kind = 0; kind < FINDING_KINDS; kind++)
        if (result.findings[kind].is_found)
            add_finding(&text, kind, &result.findings[kind]);
    buffer_format(&text, "%lu steps", result.steps);
    diff_result_free(&result);
    return text;
}

// Closes both. Runs whose starts were dropped are lined up only as runs.
static void assert_diff(struct side a, struct side b, const char *expected)
{
    AUTO_OPENED struct opened *first = a.opened, *second = b.opened;
    bool are_whole = !run_file(first->run)->head.dropped && !run_file(second->run)->head.dropped;
    for (int decodes = 0; decodes <= are_whole; decodes++) {
        AUTO_BUFFER struct buffer found = compare((struct side[]){ a, b }, !decodes);
        ck_assert_str_eq(buffer_string(&found), expected);
    }
}

// What is 0 does not happen.
struct script {
    int wrong_round, loud_round, branch_round;
    int status;
    uint64_t fuel, last, stack_shift;
};

// Round N takes the steps from 4N-2 on: a line of main, the call of add, and two lines of that.
static struct side loop(struct script script)
{
    if (script.last)
        last_steps_begin(script.last, 1);
    else
        toy_begin(
            (struct toy_options){ { .fuel = script.fuel, .chunk_size = 100 }, script.stack_shift });
    toy_call("main", 1, NO_ARGUMENT);
    uint64_t sum = toy_local("sum", &toy_int, 0)->address;
    toy_step(2);
    for (int round = 1; round <= 25; round++) {
        toy_step(3);
        toy_call("add", 10, (struct toy_argument){ "to", &toy_int_pointer, sum });
        toy_step(11);
        TOY_AT(int, sum) += round == script.wrong_round ? 2 : 1;
        toy_step(round == script.branch_round ? 13 : 12);
        toy_print(round == script.loud_round ? "A" : "a");
        toy_return();
    }
    toy_step(4);
    return (struct side){ opened_log(script.last ? last_steps_end() : toy_end()),
                          script.fuel ? "fuel" : NULL, script.status };
}

#define LOOP(...) loop((struct script){ __VA_ARGS__ })
#define PLAIN LOOP(0)

TEST(runs_that_differ_only_in_where_their_stacks_lie_are_the_same)
{
    assert_diff(PLAIN, PLAIN, "103 steps");
    assert_diff(PLAIN, LOOP(.stack_shift = 272), "103 steps");
}

TEST(the_first_difference_of_each_kind_is_found_at_its_line)
{
    assert_diff(PLAIN, LOOP(.wrong_round = 20, .stack_shift = 16),
                "value 11@80 11@80 *to: 20 / 21; 103 steps");
    assert_diff(PLAIN, LOOP(.loud_round = 3),
                "output 12@13 12@13 stdout: \"a\" / \"A\"; 103 steps");
    assert_diff(LOOP(.branch_round = 5), PLAIN, "flow 11@20 11@20; 21 steps");
    assert_diff(PLAIN, LOOP(.status = 1), "ending; 103 steps");
}

TEST(a_run_that_was_cut_is_never_called_the_same)
{
    assert_diff(PLAIN, LOOP(.fuel = 49), "cut end of 1 11@48 11@48; 49 steps");
    assert_diff(LOOP(.fuel = 49), PLAIN, "cut end of 0 11@48 11@48; 49 steps");
    assert_diff(LOOP(.fuel = 49), LOOP(.fuel = 49, .wrong_round = 20),
                "cut end of 0 11@48 11@48; 49 steps");
    assert_diff(LOOP(.fuel = 49), LOOP(.fuel = 49, .wrong_round = 2),
                "value 11@8 11@8 *to: 2 / 3; 49 steps");
}

TEST(runs_whose_first_steps_were_dropped_are_lined_up)
{
    assert_diff(PLAIN, LOOP(.last = 30), "cut start of 1; 30 steps");
    assert_diff(LOOP(.last = 21), LOOP(.last = 40), "cut start of 0; 21 steps");
    assert_diff(PLAIN, LOOP(.last = 30, .wrong_round = 20),
                "value 11@80 11@11 *to: 20 / 21; 30 steps");
    assert_diff(LOOP(.last = 40), LOOP(.last = 30, .branch_round = 20),
                "flow 11@19 11@11; 8 steps");
}

static struct opened *random_log(uint64_t seed, uint64_t flaw, uint64_t stack_shift)
{
    toy_begin(
        (struct toy_options){ .log.chunk_size = 300 + stack_shift, .stack_shift = stack_shift });
    random_run((struct random_options){ seed, 400, 1, .flaw = flaw });
    return opened_log(toy_end());
}

TEST(the_facts_give_the_same_findings_as_decoding_every_step)
{
    enum { ROUNDS = 60 };
    size_t with_finding = 0;
    for (uint64_t seed = 1; seed <= ROUNDS; seed++) {
        AUTO_OPENED struct opened *a = random_log(seed, 0, 0),
                                  *b = random_log(seed, seed, seed % 3 * 48);
        const struct side sides[] = { { .opened = a }, { .opened = b } };
        AUTO_BUFFER struct buffer expected = compare(sides, false), found = compare(sides, true);
        ck_assert_str_eq(buffer_string(&found), buffer_string(&expected));
        with_finding += strstr(found.bytes, "value") != NULL;
    }
    ck_assert_uint_gt(with_finding, ROUNDS / 2);
}

// Returns how many visits were quiet before the first whose values differ, which must not be.
static uint64_t count_quiet(struct opened *a, struct opened *b)
{
    struct quiet_test test = { .runs = { a->run, b->run } };
    uint64_t count = 0;
    for (uint64_t step = 0; step < run_step_count(a->run); step++) {
        bool differ = strcmp(opened_step(a, step), opened_step(b, step)) != 0;
        bool is_quiet = visits_are_quiet(&test, true);
        ck_assert_msg(!differ || !is_quiet, "step %lu is called quiet", step);
        if (differ)
            break;
        count += is_quiet;
    }
    quiet_test_free(&test);
    return count;
}

TEST(visits_are_quiet_until_a_value_differs)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        AUTO_OPENED struct opened *a = random_log(seed, 0, 0), *same = random_log(seed, 0, 0),
                                  *flawed = random_log(seed, 3 * seed, 0);
        ck_assert_uint_eq(count_quiet(a, same), toy.steps);
        count_quiet(a, flawed);
    }
}

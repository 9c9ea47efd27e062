// An entry is written as "line@step=value". A word before it tells if no line is blamed for sure.
#include "query/history/history.h"

#include "model/value_text.h"
#include "query/expression/syntax.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/query/paths.h"
#include "tests/unit/run/opened.h"

enum way { WITH_RUN, WITHOUT_RUN };

static bool write_entry(void *out, const struct history_entry *entry)
{
    static const char *const words[] = { [BLAME_LINE] = "",
                                         [BLAME_CALL] = "call ",
                                         [BLAME_ARGUMENT] = "argument ",
                                         [BLAME_FIRST_SIGHT] = "sight ",
                                         [BLAME_THREADS] = "thread ",
                                         [BLAME_UNSEEN] = "unseen " };
    buffer_format(out, "%s%u@%lu=", words[entry->blame.kind], entry->blame.place.line,
                  entry->blame.place.step);
    if (entry->value)
        value_text(out, entry->value, 0);
    else
        buffer_add_string(out, entry->dead_end);
    buffer_add_string(out, "; ");
    return true;
}

// Without a run, as for trace.json, it is given all values of every step. It counts the steps
// whose values it has asked for in steps[1], and the others in steps[0].
static const char *ask(struct opened *opened, const char *expression, enum way way, uint64_t first,
                       uint64_t steps[2])
{
    static const struct run_facts facts = { "", "", .version = LOG_VERSION, .depth = 2,
                                            .ending = "exit" };
    struct arena arena = { 0 };
    struct value_path path;
    const struct event *event;
    struct error *error;
    opened->text.size = steps[0] = steps[1] = 0;
    ck_assert(parse_path(expression, &arena, &path));
    assert_ok(run_seek(opened->run, first));
    struct sink *sink =
        history_create(&(struct history_request){ .path = &path,
                                                  .facts = &facts,
                                                  .run = way == WITH_RUN ? opened->run : NULL,
                                                  .report = write_entry,
                                                  .context = &opened->text });
    while (!(error = run_next(opened->run, &event)) && event) {
        bool needs_values = sink_needs_values(sink, event);
        steps[needs_values] += event->kind == EVENT_STEP;
        if (!sink_emit(sink, needs_values ? run_event_with_values(opened->run) : event))
            break;
    }
    assert_ok(error);
    if ((error = sink_finish(sink)))
        buffer_add_string(&opened->text, error->message);
    error_free(error);
    sink_destroy(sink);
    arena_free(&arena);
    return buffer_string(&opened->text);
}

static const char *history_from(struct opened *opened, uint64_t first, const char *expression)
{
    uint64_t steps[2];
    return ask(opened, expression, WITH_RUN, first, steps);
}

static void begin(void)
{
    toy_begin((struct toy_options){ .log.chunk_size = 1 });
    toy_call("main", 1, NO_ARGUMENT);
}

TEST(a_write_through_a_pointer_is_blamed_on_the_callee_s_line)
{
    begin();
    struct toy_variable *x = toy_local("x", &toy_int, 0);
    x->state = PLACE_UNSET;
    toy_step(2);
    x->state = PLACE_PRESENT;
    TOY_AT(int, x->address) = 1;
    toy_step(3);
    toy_call("f", 10, (struct toy_argument){ "q", &toy_int_pointer, x->address });
    toy_step(11);
    toy_step(12);
    TOY_AT(int, x->address) = 2;
    toy_step(13);
    toy_return();
    toy_step(4);
    TOY_AT(int, x->address) = 3;
    toy_step(5);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(history_from(opened, 0, "x"), "sight 2@1=<unset>; 2@1=1; 12@5=2; 4@7=3; ");
    ck_assert_str_eq(history_from(opened, 0, "*q"), "argument 10@3=1; 12@5=2; ");
    ck_assert_str_eq(strchr(history_from(opened, 7, "x"), '='), "=2; 4@7=3; ");
    ck_assert_ptr_nonnull(strstr(history_from(opened, 0, "y"), "no variable"));
}

TEST(a_callee_s_writes_to_an_array_and_to_a_text_are_found)
{
    begin();
    uint64_t array = toy_local("a", &toy_ints, 0)->address;
    struct debug_type chars = { DEBUG_ARRAY, "char[24]", &chars, 24, .element = toy_chars.element,
                                .count = 24 };
    uint64_t text = toy_local("s", &chars, 0)->address;
    memcpy(toy_memory(text), "a long text", sizeof("a long text"));
    toy_step(2);
    toy_call("f", 10, (struct toy_argument){ "q", &toy_int_pointer, array + 12 });
    toy_local("text", &toy_text, text);
    toy_step(11);
    TOY_AT(int, array + 12) = 4;
    toy_step(12);
    TOY_AT(char, text + 10) = 'T';
    toy_step(13);
    toy_return();
    toy_step(3);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(history_from(opened, 0, "a"), "sight 2@1=[0, 0, 0, 0]; 11@3=[0, 0, 0, 4]; ");
    ck_assert_str_eq(history_from(opened, 0, "s"),
                     "sight 2@1=\"a long text\"; 12@4=\"a long texT\"; ");
}

TEST(a_write_that_no_step_of_the_callee_shows_is_blamed_on_the_call)
{
    begin();
    uint64_t node = TOY_HEAP;
    toy_malloc(node, sizeof(struct toy_node));
    toy_local("p", &toy_node_pointer, node);
    toy_step(2);
    toy_call("f", 10, NO_ARGUMENT);
    toy_step(11);
    TOY_AT(struct toy_node, node).v = 5;
    toy_step(12);
    toy_return();
    toy_step(3);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(history_from(opened, 0, "p->v"), "sight 2@1=0; call 2@1=5; ");
}

TEST(a_free_is_blamed_on_its_own_line_and_a_block_at_the_same_address_is_a_new_one)
{
    begin();
    uint64_t node = TOY_HEAP;
    toy_malloc(node, sizeof(struct toy_node));
    uint64_t p = toy_local("p", &toy_node_pointer, node)->address;
    toy_step(2);
    toy_call("f", 10, NO_ARGUMENT);
    toy_step(11);
    toy_free(node);
    toy_step(12);
    toy_return();
    toy_step(3);
    toy_malloc(node, sizeof(struct toy_node));
    toy_step(4);
    TOY_AT(uint64_t, p) = 0;
    toy_step(5);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(history_from(opened, 0, "p->v"),
                     "sight 2@1=0; 11@3=<freed at toy.c:11>; 3@5=0; 4@6=<p is NULL>; ");
}

TEST(no_line_is_blamed_for_what_another_thread_may_have_written)
{
    begin();
    toy_malloc(TOY_HEAP, sizeof(struct toy_node));
    toy_local("p", &toy_node_pointer, TOY_HEAP);
    toy_step(2);
    toy.thread = 2;
    toy_call("worker", 20, NO_ARGUMENT);
    toy_step(21);
    TOY_AT(struct toy_node, TOY_HEAP).v = 5;
    toy_step(22);
    toy.thread = 1;
    toy_step(3);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(history_from(opened, 0, "p->v"), "sight 2@1=0; thread 3@5=5; ");
}

static struct opened *random_log(uint64_t seed, bool never_frees, bool has_late_thread)
{
    toy_begin((struct toy_options){ .log.chunk_size = 300 });
    random_run((struct random_options){ seed, 400, .threads = 1, .never_frees = never_frees });
    toy.thread = 2;
    if (has_late_thread)
        toy_call("late", 90, NO_ARGUMENT);
    return opened_log(toy_end());
}

static void assert_alike(struct opened *fast, struct opened *slow, enum way slow_way)
{
    static const char *const expressions[] = { "x", "r", "*q", "p->v", "p->next->v" };
    for (size_t i = 0; i < COUNT_OF(expressions); i++) {
        uint64_t fast_steps[2], slow_steps[2];
        const char *found = ask(fast, expressions[i], WITH_RUN, 0, fast_steps);
        const char *expected = ask(slow, expressions[i], slow_way, 0, slow_steps);
        assert_same_events(found, expected);
        ck_assert(!fast_steps[1] && !slow_steps[0] && slow_steps[1]);
    }
}

TEST(the_facts_give_the_history_that_values_alone_do)
{
    for (uint64_t seed = 1; seed <= 15; seed++) {
        AUTO_OPENED struct opened *a = random_log(seed, true, false),
                                  *b = random_log(seed, true, false);
        assert_alike(a, b, WITHOUT_RUN);
    }
}

// Only a run tells who has freed a block. One with a second thread has all its steps decoded.
TEST(the_facts_give_the_history_that_decoding_every_step_does)
{
    for (uint64_t seed = 1; seed <= 15; seed++) {
        AUTO_OPENED struct opened *a = random_log(seed, false, false),
                                  *b = random_log(seed, false, true);
        assert_alike(a, b, WITH_RUN);
    }
}

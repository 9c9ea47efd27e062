#include "model/absence.h"
#include "model/value_text.h"
#include "tests/unit/log/open_chunks.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"

#define NODE(index) (TOY_HEAP + 32ULL * (index))

static void begin(struct log_head head)
{
    toy_begin((struct toy_options){ .log.head = head });
    toy_call("main", 1, NO_ARGUMENT);
}

static const struct log_head usual;

// Node N holds N and leads to the next.
static void make_list(uint64_t count)
{
    for (uint64_t i = 1; i <= count; i++) {
        toy_malloc(NODE(i), sizeof(struct toy_node));
        TOY_AT(struct toy_node, NODE(i)) =
            (struct toy_node){ (int64_t)i, i < count ? NODE(i + 1) : 0 };
    }
}

static uint64_t word_of(const char text[8])
{
    return *(const loose_word *)text;
}

TEST(values_of_each_kind_are_read_from_their_bytes)
{
    begin(usual);
    uint64_t array = toy_local("a", &toy_ints, 5 | 6ULL << 32)->address;
    toy_local("p", &toy_int_pointer, array + 4);
    toy_local("t", &toy_text, toy_local("s", &toy_chars, word_of("abc\0def"))->address + 1);
    toy_local("wild", &toy_node_pointer, 0x1000);
    toy_register("r", &toy_int, (uint32_t)-3);
    toy_step(2);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(opened_step(opened, 1),
                     "2{a=[5, 6, 0, 0], p=&[6, 0, 0], s=\"abc\", t=\"bc\", wild=0x1000, r=-3}");
    const struct variable *variables = opened_go_to(opened, 1)->step.variables;
    ck_assert(variables[0].address == array && !variables[5].address);
    ck_assert_int_eq(variables[4].value->cut, CUT_UNREADABLE);
}

TEST(a_variable_without_a_value_says_why)
{
    begin(usual);
    toy_local("u", &toy_int, 1)->state = PLACE_UNSET;
    toy_local("g", &toy_int, 2)->state = PLACE_GARBAGE;
    toy_step(2);
    toy_top()->variables[0].state = toy_top()->variables[1].state = PLACE_PRESENT;
    toy_step(3);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    const struct variable *variables = opened_go_to(opened, 1)->step.variables;
    ck_assert(value_is_unset(variables[0].value) && !value_garbage(variables[0].value));
    ck_assert_int_eq(value_garbage(variables[1].value)->integer, 2);
    ck_assert(!run_read(opened->run, variables[0].address, NULL, 1));
    ck_assert_str_eq(opened_events(opened), "3{u=1, g=2}");
}

TEST(a_dangling_pointer_names_the_line_that_ended_its_target)
{
    begin(usual);
    make_list(1);
    toy_local("p", &toy_node_pointer, NODE(1));
    uint64_t q = toy_local("q", &toy_int_pointer, 0)->address;
    toy_step(2);
    toy_free(NODE(1));
    toy_call("f", 10, NO_ARGUMENT);
    TOY_AT(uint64_t, q) = toy_local("own", &toy_int, 4)->address;
    toy_step(11);
    toy_return();
    toy_step(3);
    make_list(1);
    toy_step(4);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(opened_events(opened),
                     "main() 2{p=&{v: 1, next: NULL}, q=NULL} f() 11{own=4} ) "
                     "3{p=&<freed at toy.c:2>, q=&<returned from f at toy.c:11>} "
                     "4{p=&{v: 1, next: NULL}, q=&<returned from f at toy.c:11>}");
    ck_assert_uint_eq(opened_go_to(opened, 4)->step.variables->value->items->freed_by, 1 + 1);
}

TEST(a_value_keeps_its_version_until_something_that_it_reaches_changes)
{
    begin(usual);
    make_list(3);
    toy_local("p", &toy_node_pointer, NODE(1));
    uint64_t x = toy_local("x", &toy_int, 1)->address;
    toy_step(2);
    TOY_AT(int, x) = 2;
    toy_step(3);
    TOY_AT(struct toy_node, NODE(2)).v = 9;
    toy_step(4);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    uint64_t p[3], own[3];
    for (size_t i = 0; i < 3; i++) {
        const struct variable *variables = opened_go_to(opened, i + 1)->step.variables;
        p[i] = variables[0].version;
        own[i] = variables[1].version;
    }
    ck_assert(p[0] == p[1] && p[1] != p[2]);
    ck_assert(own[0] != own[1] && own[1] == own[2]);
}

TEST(a_variable_without_an_address_is_in_its_caller_as_at_that_frame_s_last_step)
{
    for (size_t chunk_size = 0; chunk_size < 2; chunk_size++) {
        toy_begin((struct toy_options){ .log.chunk_size = chunk_size });
        for (uint64_t depth = 1; depth <= 2; depth++) {
            toy_call("f", 10, NO_ARGUMENT);
            struct toy_variable *r = toy_register("r", &toy_int, 0);
            toy_step(11);
            r->word = depth;
            toy_step(12);
        }
        toy_return();
        toy_step(13);
        AUTO_OPENED struct opened *opened = opened_log(toy_end());
        struct run *caller;
        opened_go_to(opened, 5);
        const struct log_frame *outer =
            stacks_find(&run_state(opened->run)->stacks, 1)->frames.items;
        assert_ok(run_recall(opened->run, outer->stepped_at, &caller));
        ck_assert_int_eq(variables_read(run_variables(caller), 0).value->integer, 1);
        ck_assert_int_eq(variables_read(run_variables(opened->run), 0).value->integer, 2);
        ck_assert_str_eq(opened_events(opened), ") 13{r=1}");
    }
}

TEST(a_caller_s_variable_in_memory_shows_what_the_callee_saw_of_it)
{
    begin(usual);
    uint64_t x = toy_local("x", &toy_int, 1)->address, y = toy_local("y", &toy_int, 1)->address;
    toy_step(2);
    toy_call("f", 10, (struct toy_argument){ "q", &toy_int_pointer, x });
    TOY_AT(int, x) = TOY_AT(int, y) = 2;
    toy_step(11);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    struct variables *variables = run_variables(opened->run);
    opened_go_to(opened, 1);
    const struct stored_site *site = run_state(opened->run)->site;
    struct variable_place places[] = { replay_place(run_state(opened->run), site->variables[0]),
                                       replay_place(run_state(opened->run), site->variables[1]) };
    opened_go_to(opened, 3);
    ck_assert_int_eq(
        variables_read_elsewhere(variables, site->variables[0], &places[0]).value->integer, 2);
    ck_assert_int_eq(
        variables_read_elsewhere(variables, site->variables[1], &places[1]).value->integer, 1);
    ck_assert_int_eq(variables_certainty(variables, x, 4), BYTES_CERTAIN);
    ck_assert_int_eq(variables_certainty(variables, y, 4), BYTES_LAST_SEEN);
    ck_assert_int_eq(variables_certainty(variables, y, 5), BYTES_UNKNOWN);
}

TEST(what_lies_deeper_than_the_recording_is_last_seen_or_not_recorded)
{
    begin((struct log_head){ .limits = { 1, 100, 200 } });
    make_list(3);
    uint64_t p = toy_local("p", &toy_node_pointer, NODE(2))->address;
    toy_step(2);
    TOY_AT(uint64_t, p) = NODE(1);
    TOY_AT(struct toy_node, NODE(2)).v = 9;
    toy_step(3);
    struct buffer log = toy_end();
    AUTO_OPENED struct opened *deeper = opened_as(copy_of(&log, log.size),
                                                  (struct limit_choice){ true, .limits.depth = 3 }),
                              *flat = opened_as(copy_of(&log, log.size),
                                                (struct limit_choice){ .has_depth = true }),
                              *as_recorded = opened_log(log);
    ck_assert_str_eq(opened_step(flat, 2), "3{p=0x560000000020}");
    ck_assert_str_eq(opened_step(as_recorded, 2), "3{p=&{v: 1, next: 0x560000000040}}");
    ck_assert_str_eq(opened_step(deeper, 1), "2{p=&{v: 2, next: &<not recorded>}}");
    ck_assert_str_eq(opened_step(deeper, 2),
                     "3{p=&{v: 1, next: &<last seen: {v: 2, next: &<not recorded>}>}}");
}

TEST(a_function_has_the_name_that_its_address_had_at_the_step)
{
    begin(usual);
    toy_local("call", &toy_callback, 0x4000);
    static const char *const names[] = { "old", NULL, "new" };
    for (uint32_t i = 0; i < COUNT_OF(names); i++) {
        log_note_code_change(toy.writer, false);
        toy.function_name = names[i];
        toy_step(2 + i);
    }
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    ck_assert_str_eq(opened_events(opened), "main() 2{call=old} 3{call=0x4000} 4{call=new}");
    ck_assert_str_eq(opened_step(opened, 1), "2{call=old}");
}

static uint64_t count_parts(const struct value *value)
{
    uint64_t count = value->kind != VALUE_OMITTED;
    for (uint32_t i = 0; value_has_items(value) && i < value->count; i++)
        count += count_parts(&value->items[i]);
    return count;
}

TEST(nesting_cannot_multiply_the_parts_of_a_value_without_bound)
{
    enum { LEVELS = 40, LENGTH = 24000 };
    static struct debug_type types[LEVELS + 1] = { { DEBUG_UNSIGNED, "byte", types, .size = 1 } };
    static struct debug_member members[LEVELS];
    static struct debug_type array = {
        DEBUG_ARRAY, "many", &array, LENGTH, .element = &types[LEVELS], .count = LENGTH
    };
    for (size_t i = 0; i < LEVELS; i++) {
        members[i] = (struct debug_member){ "inner", .type = &types[i] };
        types[i + 1] =
            (struct debug_type){ DEBUG_STRUCT,           "shell",          &types[i + 1], 1,
                                 .members = &members[i], .member_count = 1 };
    }
    struct log_head head = { .limits = { 2, LENGTH, 200 } };
    begin(head);
    toy_register("a", &array, 0)->address = TOY_HEAP;
    toy_step(2);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    const struct value *value = opened_go_to(opened, 1)->step.variables->value;
    ck_assert_uint_eq(count_parts(value), most_parts(&head.limits));
    ck_assert_int_eq(value->items[LENGTH - 1].kind, VALUE_OMITTED);
}

static bool has_secret(const struct buffer *log)
{
    AUTO_CHUNKS open_chunks chunks = open_chunks_of(log);
    vector_each(chunk, &chunks)
        if (memmem(buffer_string(&chunk->contents), chunk->contents.size, "\xee\xee\xee", 3))
            return true;
    return false;
}

TEST(a_near_log_has_no_byte_that_a_step_does_not_show)
{
    for (int is_near = 0; is_near < 2; is_near++) {
        begin((struct log_head){ { 2, 100, 4 }, .is_near = is_near });
        toy_local("s", &toy_chars, word_of("a\0\xee\xee\xee\xee\xee"));
        toy_local("long", &toy_chars, word_of("abcd\xee\xee\xee"));
        toy_local("g", &toy_int, 0xeeeeeeee)->state = PLACE_GARBAGE;
        toy_step(2);
        AUTO_OPENED struct opened *opened = opened_log(toy_end());
        ck_assert_str_eq(opened_step(opened, 1), "2{s=\"a\", long=\"abcd...\", g=<unset>}");
        ck_assert_int_eq(has_secret(&opened->log), !is_near);
        ck_assert_int_eq(
            run_read(opened->run, opened_go_to(opened, 1)->step.variables[1].address + 4, NULL, 1),
            !is_near);
    }
}

static struct opened *random_log(struct log_head head)
{
    toy_begin((struct toy_options){ .log = { head, .chunk_size = 200 } });
    random_run((struct random_options){ .seed = 2, .steps = 1000, .threads = 3 });
    return opened_log(toy_end());
}

TEST(a_log_that_is_near_or_forgets_shows_the_same_values)
{
    AUTO_OPENED struct opened *plain = random_log(usual),
                              *near = random_log((struct log_head){ .is_near = true }),
                              *forgetful = random_log((struct log_head){ .forgets = true });
    const char *expected = opened_events(plain);
    assert_same_events(opened_events(near), expected);
    assert_same_events(opened_events(forgetful), expected);
}

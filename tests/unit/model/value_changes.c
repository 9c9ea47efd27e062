#include "model/value_changes.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "model/value_copy.h"
#include "model/value_text.h"
#include "tests/unit/unit.h"

static const struct field node_fields[] = { { .name = "v" }, { .name = "next" } };
static const struct field wrapper_fields[] = { { .name = "" } };
static const struct type node = { .name = "node", .fields = node_fields, .field_count = 2 };
static const struct type wrapper = { .name = "wrapper",
                                     .fields = wrapper_fields,
                                     .field_count = 1 };
static const struct type array = { .kind = TYPE_ARRAY }, array_pointer = { .target = &array };
static const struct type integer = { .kind = TYPE_INT, .size = 4 };
static const struct type elements = { .kind = TYPE_SEQUENCE, .name = "int[]", .is_run = true };

// clang-format off
#define ITEMS(...) .items = (const struct value[]){ __VA_ARGS__ }, \
                   .count = COUNT_OF(((const struct value[]){ __VA_ARGS__ }))
#define INT(number) { VALUE_INT, .type = &integer, .integer = (number) }
#define STRING(bytes) { VALUE_STRING, .count = sizeof(bytes) - 1, .text = (bytes) }
#define NOWHERE { .kind = VALUE_NONE }
#define CUT { .kind = VALUE_OMITTED }
#define ADDRESS(at) { VALUE_ADDRESS, .address = (at) }
#define TO(at, ...) { VALUE_REFERENCE, ITEMS(__VA_ARGS__), .address = (at) }
#define TO_ARRAY(...) { VALUE_REFERENCE, .type = &array_pointer, ITEMS(__VA_ARGS__) }
#define LIST(...) { VALUE_SEQUENCE, ITEMS(__VA_ARGS__) }
#define NODE(...) { VALUE_STRUCT, .type = &node, ITEMS(__VA_ARGS__) }
#define WRAPPER(...) { VALUE_STRUCT, .type = &wrapper, ITEMS(__VA_ARGS__) }
#define ABSENT(kind, why) { VALUE_ERROR, .absence = (kind), .count = sizeof(why) - 1, .text = (why) }
#define FREED ABSENT(ABSENCE_FREED, "<freed>")
#define UNSET(...) { VALUE_ERROR, .absence = ABSENCE_UNSET, .count = sizeof(UNSET_TEXT) - 1, \
                     .text = UNSET_TEXT, .garbage = (const struct value[]){ __VA_ARGS__ } }
#define BLOCK(fresh, ...) { VALUE_REFERENCE, .is_fresh = (fresh), .count = 1, .address = 8, \
    .items = &(const struct value){ VALUE_SEQUENCE, .type = &elements, ITEMS(__VA_ARGS__) } }
// clang-format on

static void add_change(void *out, const struct value_change *change)
{
    buffer_format(out, "%s = ", change->path);
    value_text(out, change->after, 0);
    buffer_add_byte(out, ';');
}

static void assert_changes(const char *expected, const struct value pair[2])
{
    AUTO_BUFFER struct buffer out = { 0 };
    value_changes_visit(&pair[0], "p", (struct located){ .value = &pair[1] },
                        &(struct change_visitor){ add_change, &out, 2 });
    ck_assert_str_eq(buffer_string(&out), expected);
    ck_assert_int_eq(value_has_changed(&pair[0], &pair[1]), *expected != '\0');
}

#define CHANGES(expected, ...) assert_changes(expected, (const struct value[]){ __VA_ARGS__ })

TEST(a_change_has_the_path_that_c_would_write)
{
    CHANGES("p = 2;", INT(1), INT(2));
    CHANGES("**p = 2;", TO(8, TO(16, INT(1))), TO(8, TO(16, INT(2))));
    CHANGES("p->next->v = 21;", TO(8, NODE(INT(1), TO(16, NODE(INT(2), NOWHERE)))),
            TO(8, NODE(INT(1), TO(16, NODE(INT(21), NOWHERE)))));
    CHANGES("(*p)->v = 2;", TO(8, TO(16, NODE(INT(1), NOWHERE))),
            TO(8, TO(16, NODE(INT(2), NOWHERE))));
    CHANGES("p[0].v = 2;p[0].next = 0x8;", LIST(NODE(INT(1), NOWHERE)),
            LIST(NODE(INT(2), ADDRESS(8))));
    CHANGES("(*p)[0] = 2;", TO_ARRAY(LIST(INT(1))), TO_ARRAY(LIST(INT(2))));
    CHANGES("p[0] = \"b\";", TO(8, LIST(STRING("a"))), TO(8, LIST(STRING("b"))));
    CHANGES("p.v = 2;", WRAPPER(NODE(INT(1), NOWHERE)), WRAPPER(NODE(INT(2), NOWHERE)));
}

TEST(a_pointer_that_moved_is_one_change)
{
    CHANGES("p = &1;", TO(8, INT(1)), TO(16, INT(1)));
    CHANGES("p = NULL;", TO(8, INT(1)), NOWHERE);
}

TEST(what_was_cut_is_no_change)
{
    CHANGES("", TO(8, INT(1)), ADDRESS(8));
    CHANGES("", NODE(INT(1), CUT), NODE(INT(1), ADDRESS(8)));
    CHANGES("", LIST(INT(1), INT(2)), { VALUE_SEQUENCE, ITEMS(INT(1)), .omitted = 1 });
}

TEST(an_array_that_changed_much_or_in_length_is_one_change)
{
    CHANGES("p[0] = 1;p[2] = 3;", LIST(INT(0), INT(0), INT(0)), LIST(INT(1), INT(0), INT(3)));
    CHANGES("p = [1, 2, 3];", LIST(INT(0), INT(0), INT(0)), LIST(INT(1), INT(2), INT(3)));
    CHANGES("p = [0, 1];", LIST(INT(0)), LIST(INT(0), INT(1)));
}

TEST(the_first_value_is_a_change_and_becoming_unset_is_none)
{
    CHANGES("p = 7;", ABSENT(ABSENCE_UNSET, UNSET_TEXT), INT(7));
    CHANGES("p = 7;", UNSET(INT(7)), INT(7));
    CHANGES("p[1] = 2;", UNSET(LIST(INT(7), INT(7))), LIST(INT(7), INT(2)));
    CHANGES("p = [1, 2];", UNSET(LIST(INT(7), INT(7))), LIST(INT(1), INT(2)));
    CHANGES("", INT(7), UNSET(INT(7)));
    CHANGES("", UNSET(INT(7)), UNSET(INT(8)));
}

TEST(a_block_is_written_freed_and_handed_out_again)
{
    CHANGES("p[1] = 2;", BLOCK(true, INT(7), INT(7)), BLOCK(false, INT(7), INT(2)));
    CHANGES("*p = <freed>;", BLOCK(false, INT(1), INT(2)), TO(8, FREED));
    CHANGES("*p = <freed>;", STRING("text"), TO(8, FREED));
    CHANGES("", TO(8, FREED), TO(8, FREED));
    CHANGES("p = &[7, 7];", TO(8, FREED), BLOCK(true, INT(7), INT(7)));
    CHANGES("p = &[1, 2, 7];", BLOCK(false, INT(1), INT(2)), BLOCK(true, INT(1), INT(2), INT(7)));
}

static void assert_styled(const char *expected, struct value_style style, const struct value *value)
{
    AUTO_BUFFER struct buffer out = { 0 };
    value_text_styled(&out, value, &style);
    ck_assert_str_eq(buffer_string(&out), expected);
}

TEST(a_style_shortens_and_colours_what_is_behind_a_pointer)
{
    const struct value block = BLOCK(true, INT(1), INT(2), INT(3));
    const struct value freed = TO(8, FREED);
    assert_styled("&[1, ... 2 more]", (struct value_style){ .most_elements = 1 }, &block);
    assert_styled("&<new block of 3>", (struct value_style){ .hides_fresh = true }, &block);
    assert_styled("&\033[31m<freed>\033[0m", (struct value_style){ .has_color = true }, &freed);
}

TEST(a_copy_keeps_the_garbage)
{
    struct value original = UNSET(LIST(INT(7), STRING("old")));
    struct kept_value *kept = kept_value_take(&original);
    const struct value *copy = &kept->value;
    ck_assert_ptr_ne(copy->garbage, original.garbage);
    assert_styled("[7, \"old\"]", (struct value_style){ 0 }, copy->garbage);
    kept_value_drop(kept);
}

TEST(a_copy_outlives_its_original)
{
    char text[] = "odd";
    struct value fields[] = { STRING(text), TO(8, LIST(INT(1), STRING(""))) };
    struct value original = { VALUE_STRUCT, .type = &node, .items = fields, .count = 2 };
    struct kept_value *kept = kept_value_take(&original);
    const struct value *copy = &kept->value;
    struct variable *variable = variables_copy(&(struct variable){ .value = &original }, 1);
    memset(text, 0, sizeof(text));
    memset(fields, 0, sizeof(fields));
    AUTO_BUFFER struct buffer out = { 0 };
    value_text(&out, copy, 0);
    ck_assert_str_eq(buffer_string(&out), "{v: \"odd\", next: &[1, \"\"]}");
    ck_assert(!value_has_changed(copy, variable->value));
    free(variable);
    kept_value_drop(kept);
}

#include "model/value_changes.h"

#include "base/alloc.h"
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

// clang-format off
#define ITEMS(...) .items = (const struct value[]){ __VA_ARGS__ }, \
                   .count = COUNT_OF(((const struct value[]){ __VA_ARGS__ }))
#define INT(number) { VALUE_INT, .integer = (number) }
#define STRING(bytes) { VALUE_STRING, .count = sizeof(bytes) - 1, .text = (bytes) }
#define NOWHERE { .kind = VALUE_NONE }
#define CUT { .kind = VALUE_OMITTED }
#define ADDRESS(at) { VALUE_ADDRESS, .address = (at) }
#define TO(at, ...) { VALUE_REFERENCE, ITEMS(__VA_ARGS__), .address = (at) }
#define TO_ARRAY(...) { VALUE_REFERENCE, .type = &array_pointer, ITEMS(__VA_ARGS__) }
#define LIST(...) { VALUE_SEQUENCE, ITEMS(__VA_ARGS__) }
#define NODE(...) { VALUE_STRUCT, .type = &node, ITEMS(__VA_ARGS__) }
#define WRAPPER(...) { VALUE_STRUCT, .type = &wrapper, ITEMS(__VA_ARGS__) }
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
    value_changes_visit("p", &pair[0], &pair[1], &(struct change_visitor){ add_change, &out, 2 });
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

TEST(a_copy_outlives_its_original)
{
    char text[] = "odd";
    struct value fields[] = { STRING(text), TO(8, LIST(INT(1), STRING(""))) };
    struct value original = { VALUE_STRUCT, .type = &node, .items = fields, .count = 2 };
    struct arena arena = { 0 };
    const struct value *copy = value_copy(&arena, &original);
    struct variable *variable = variables_copy(&(struct variable){ .value = &original }, 1);
    memset(text, 0, sizeof(text));
    memset(fields, 0, sizeof(fields));
    AUTO_BUFFER struct buffer out = { 0 };
    value_text(&out, copy, 0);
    ck_assert_str_eq(buffer_string(&out), "{v: \"odd\", next: &[1, \"\"]}");
    ck_assert(!value_has_changed(copy, variable->value));
    free(variable);
    arena_free(&arena);
}

#include "tests/unit/plan/planned.h"
#include "values/shape/layout.h"

static const char types[] =
    "struct node { struct node *next; char *name; void *data; void (*call)(void); };\n"
    "struct big { int first; int many[10000]; char text[5000]; struct node *last; };\n"
    "struct huge { short cells[1 << 20][1 << 20]; };\n"
    "void f(struct node node, struct big big, struct huge *huge) {}\n";

static struct shape *shape_of(const struct planned *planned, const char *name)
{
    return shapes_add(&planned->plan->shapes,
                      variable_in(planned_function(planned, "f")->body, name)->type);
}

static void assert_costs(const struct planned *planned)
{
    struct shape *big = shape_of(planned, "big");
    struct shape *cells =
        shape_target(&planned->plan->shapes, shape_of(planned, "huge"))->members[0];
    ck_assert_uint_eq(big->cost, 10003); // text is one value
    ck_assert_uint_eq(cells->cost, UINT32_MAX);
    ck_assert_uint_eq(shape_elements_shown(big->members[1], 7), 7);
    ck_assert_uint_eq(shape_elements_shown(cells, 7), 1);
}

static void assert_only_data_is_followed(const struct planned *planned)
{
    const struct layout *node = shape_layout(&planned->plan->shapes, shape_of(planned, "node"), 2);
    ck_assert_uint_eq(node->table.pointer_count, 2);
    ck_assert_uint_eq(node->pointers[0].target, node->ref);
    ck_assert_uint_eq(node->pointers[1].target, TABLE_TEXT);
}

static void assert_only_what_is_shown_is_copied(const struct planned *planned)
{
    enum { SHOWN = 97, TEXT_AT = 40004, LAST_AT = 45008, TEXT_KEPT = 201 };
    const struct layout *big = shape_layout(&planned->plan->shapes, shape_of(planned, "big"), 2);
    ck_assert_int_eq(layout_packed_at(big, 4 * SHOWN, 4), 4 * SHOWN);
    ck_assert_int_eq(layout_packed_at(big, 4 * SHOWN + 4, 4), -1);
    ck_assert_int_eq(layout_packed_at(big, TEXT_AT, TEXT_KEPT), 4 * SHOWN + 4);
    ck_assert_int_eq(layout_packed_at(big, TEXT_AT, TEXT_KEPT + 1), -1);
    ck_assert_int_eq(layout_packed_at(big, LAST_AT, 8), big->pointers[0].packed_at);
    ck_assert_uint_eq(big->table.packed_size, big->pointers[0].packed_at + 8);
}

TEST(shapes_and_layouts_follow_the_types)
{
    for (const char *const *compiler = planned_compilers; *compiler; compiler++) {
        struct planned planned = planned_open(*compiler, types, usual_options);
        assert_costs(&planned);
        assert_only_data_is_followed(&planned);
        assert_only_what_is_shown_is_copied(&planned);
        planned_close(&planned);
    }
}

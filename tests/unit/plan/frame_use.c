#include "tracer/plan/frame/frame_use.h"

#include "tests/unit/plan/planned.h"
#include "tracer/plan/variables/unset.h"

static const char source[] =
    "void use(void *p) {}\n"
    "int plain(int n) { int a = n; return a; }\n"
    "int indexes(int n) { int a[4]; a[n] = 1; return a[0]; }\n"
    "void allocates(int n) { use(__builtin_alloca(n)); }\n"
    "void literal(void) { use(&(int){ 1 }); }\n"
    "void one_given(void) { long a = 0, b = 0, c = 0; use(&b); c = a; }\n"
    "void all_given(void) { long a, b, c; use(&a), use(&b), use(&c); }\n"
    "int initialised(int n) {\n"
    "    int a = n ? 1 : 2;\n"
    "    return a;\n"
    "}\n"
    "int branches(int n) {\n"
    "    int a;\n"
    "    if (n) a = 1;\n"
    "    a = 2;\n"
    "    if (n) a = 3;\n"
    "    return a;\n"
    "}\n"
    "#define EIGHT(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6, x##7\n"
    "#define ALL EIGHT(a), EIGHT(b), EIGHT(c), EIGHT(d), EIGHT(e), EIGHT(f), EIGHT(g), EIGHT(h)\n"
    "void take(int n, ...) {}\n"
    "void many(void) {\n"
    "    int set = 0, ALL, EIGHT(i);\n"
    "    take(set, ALL, EIGHT(i));\n"
    "}\n";

static const struct debug_variable *variable(const struct function_plan *function, const char *name)
{
    const struct debug_variable *found = function->body->scope.variables;
    while (strcmp(found->name, name) != 0)
        found++;
    return found;
}

static void assert_pointers(const struct planned *planned)
{
    ck_assert(frame_is_private(planned_function(planned, "plain")));
    ck_assert(frame_is_private(planned_function(planned, "indexes")));
    ck_assert(!frame_is_private(planned_function(planned, "allocates")));
    ck_assert(!frame_is_private(planned_function(planned, "literal")));

    const struct function_plan *one = planned_function(planned, "one_given");
    ck_assert(!frame_is_private(one));
    ck_assert(frame_may_point_to(one, variable(one, "b")));
    ck_assert(!frame_may_point_to(one, variable(one, "a")));
    ck_assert(!frame_may_point_behind(one, variable(one, "b")));
    const struct function_plan *all = planned_function(planned, "all_given");
    ck_assert(frame_may_point_behind(all, variable(all, "b")));
}

static void assert_bits(const struct planned *planned)
{
    ck_assert_ptr_null(planned_function(planned, "initialised")->unset);

    const struct function_plan *branches = planned_function(planned, "branches");
    ck_assert_uint_eq(unset_bit_of(branches, variable(branches, "a")), 1);
    ck_assert_uint_eq(unset_bit_of(branches, variable(branches, "n")), 0);
    size_t silent = 0;
    for (size_t i = 0; i < branches->site_count; i++)
        silent += branches->sites[i].flags == SITE_SILENT;
    ck_assert_uint_eq(silent, 1); // for `a = 1`, and none where the variable is surely set

    const struct function_plan *many = planned_function(planned, "many");
    ck_assert_uint_eq(unset_bit_of(many, variable(many, "set")), 0);
    ck_assert_uint_eq(unset_bit_of(many, variable(many, "h7")), 1ULL << 63);
    ck_assert_uint_eq(unset_bit_of(many, variable(many, "i0")), 0);
}

TEST(the_instructions_show_what_may_be_pointed_to_or_unset)
{
    for (const char *const *compiler = planned_compilers; *compiler; compiler++) {
        struct planned planned = planned_open(*compiler, source, usual_options);
        assert_pointers(&planned);
        assert_bits(&planned);
        planned_close(&planned);
    }
}

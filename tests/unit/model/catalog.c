#include "model/catalog.h"
#include "tests/unit/unit.h"

#include <stdio.h>

TEST(catalog_gives_each_thing_one_entry_and_a_dense_index)
{
    struct catalog catalog = { 0 };
    const struct source_file *a = catalog_file(&catalog, "/a.c"),
                             *b = catalog_file(&catalog, "/b.c");
    ck_assert_ptr_eq(catalog_file(&catalog, "/a.c"), a);
    ck_assert_uint_eq(b->index, 1);
    const struct function *first = catalog_function(&catalog, "f", a, 1);
    ck_assert_ptr_eq(catalog_function(&catalog, "f", a, 1), first);
    ck_assert_uint_eq(catalog_function(&catalog, "f", b, 1)->index, 1);
    ck_assert_uint_eq(catalog_function(&catalog, "f", a, 2)->index, 2);
    ck_assert_uint_eq(catalog_function(&catalog, "g", a, 1)->index, 3);
    catalog_free(&catalog);
    ck_assert_uint_eq(catalog.function_count, 0);
}

TEST(catalog_entries_own_their_text_and_never_move)
{
    struct catalog catalog = { 0 };
    char text[16] = "first";
    const struct name *first = catalog_name(&catalog, text);
    for (unsigned i = 1; i < 5000; i++) {
        snprintf(text, sizeof(text), "v%u", i);
        ck_assert_uint_eq(catalog_name(&catalog, text)->index, i);
    }
    ck_assert_ptr_eq(catalog_name(&catalog, "first"), first);
    ck_assert_str_eq(first->text, "first");
    catalog_free(&catalog);
}

TEST(catalog_says_which_types_are_new)
{
    struct catalog catalog = { 0 };
    bool is_new;
    struct type *node = catalog_type(&catalog, "node", &is_new);
    ck_assert(is_new);
    ck_assert_ptr_eq(catalog_type(&catalog, "node", &is_new), node);
    ck_assert(!is_new);
    const struct type *none = catalog_none_type(&catalog);
    ck_assert_ptr_eq(catalog_none_type(&catalog), none);
    ck_assert_int_eq(none->kind, TYPE_NONE);
    ck_assert_uint_eq(catalog.type_count, 2);
    catalog_free(&catalog);
}

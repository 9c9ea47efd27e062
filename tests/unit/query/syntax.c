#include "query/expression/syntax.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "tests/unit/unit.h"

TEST(a_path_is_spelt_back_in_its_usual_form)
{
    static const char *const cases[][2] = {
        { "name", "name" },       { " a [ 0x10 ] ", "a[16]" }, { "(*p).next->v", "p->next->v" },
        { "**p", "**p" },         { "*a[1].b", "*a[1].b" },    { "(*rows)[2]", "(*rows)[2]" },
        { "(*p)->v", "(*p)->v" },
    };
    struct arena arena = { 0 };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        AUTO_BUFFER struct buffer text = { 0 };
        struct value_path path;
        assert_ok(value_path_parse(cases[i][0], &arena, &path));
        value_path_text(&text, &path, path.count);
        ck_assert_str_eq(buffer_string(&text), cases[i][1]);
    }
    arena_free(&arena);
}

TEST(what_is_no_path_is_refused)
{
    char endless[1000] = { 0 };
    memset(endless, '(', sizeof(endless) - 1);
    const char *const cases[] = {
        "", "*", "a[", "a[i]", "a[-1]", "a.", "p-", "a b", "(a", endless
    };
    struct arena arena = { 0 };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct value_path path;
        struct error *error = value_path_parse(cases[i], &arena, &path);
        ck_assert_msg(error, "'%s' was taken", cases[i]);
        error_free(error);
    }
    arena_free(&arena);
}

TEST(a_name_may_have_namespaces_or_a_file)
{
    const char *const cases[][2] = { { "audio::level.left", "audio::level" },
                                     { "main.c:count[2]", "main.c:count" } };
    struct arena arena = { 0 };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct value_path path;
        assert_ok(value_path_parse(cases[i][0], &arena, &path));
        ck_assert_str_eq(path.root, cases[i][1]);
        ck_assert_uint_eq(path.count, 1);
    }
    arena_free(&arena);
}

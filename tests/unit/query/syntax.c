#include "query/expression/syntax.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "tests/unit/query/paths.h"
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
        ck_assert(parse_path(cases[i][0], &arena, &path));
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
        ck_assert_msg(!parse_path(cases[i], &arena, &path), "'%s' was taken", cases[i]);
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
        ck_assert(parse_path(cases[i][0], &arena, &path));
        ck_assert_str_eq(path.root, cases[i][1]);
        ck_assert_uint_eq(path.count, 1);
    }
    arena_free(&arena);
}

// Operators with their operands in parentheses, and all else as it was written.
static void add_tree(struct buffer *out, const struct expr *node)
{
    if (!node->first) {
        buffer_add(out, node->source + node->start, node->end - node->start);
        return;
    }
    const struct expr *parts[] = { node->first, node->second, node->third };
    if (node->kind == EXPR_CAST)
        buffer_format(out, "(%s%.*s", node->name, (int)node->stars, "**");
    else
        buffer_format(out, "(%.*s", node->sign > 0xff ? 2 : 1, node->source + node->at);
    for (size_t i = 0; i < COUNT_OF(parts) && parts[i]; i++) {
        buffer_add_byte(out, ' ');
        add_tree(out, parts[i]);
    }
    buffer_add_byte(out, ')');
}

TEST(operators_bind_as_in_c)
{
    static const char *const cases[][2] = {
        { "a - b - c", "(- (- a b) c)" },
        { "a + b * c << 2", "(<< (+ a (* b c)) 2)" },
        { "a & b == c", "(& a (== b c))" },
        { "a || b && !c", "(|| a (&& b (! c)))" },
        { "a ? b : c ? d : e", "(? a b (? c d e))" },
        { "-a[1]", "(- ([ a 1))" },
        { "(long unsigned)-1", "(unsigned long (- 1))" },
        { "(struct node *)p + 1", "(+ (node* p) 1)" },
        { "(int (*)(char *, int (*)(void)))p", "(void* p)" },
    };
    struct arena arena = { 0 };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        AUTO_BUFFER struct buffer tree = { 0 };
        struct expr *expression;
        assert_ok(expression_parse(cases[i][0], (struct type_names){ 0 }, &arena, &expression));
        add_tree(&tree, expression);
        ck_assert_str_eq(buffer_string(&tree), cases[i][1]);
    }
    arena_free(&arena);
}

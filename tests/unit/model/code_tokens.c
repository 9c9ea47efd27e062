#include "model/code_tokens.h"

#include "tests/unit/unit.h"

#include <string.h>

static struct source_line line_of(const char *text)
{
    return (struct source_line){ text, strlen(text) };
}

TEST(comments_and_literals_are_no_code)
{
    struct source_line line = line_of("puts(\"n = \\\" free(n)\"); /* free(n) */ // free(n)");
    ck_assert(code_has_call(line, "puts") && !code_has_call(line, "free"));
    ck_assert(code_is_brace(line_of("  } // done")));
    ck_assert(!code_is_brace(line_of("} else {")));
}

TEST(a_lone_apostrophe_hides_nothing)
{
    ck_assert(code_has_call(line_of("let s: &'static str = f(n);"), "f"));
    ck_assert(code_has_call(line_of("g(1'000); f(2);"), "f"));
    ck_assert(code_has_call(line_of("g('n', '\\'', '=', 'é', '\"'); f(2);"), "f"));
    ck_assert(!code_has_call(line_of("g('f', '(');"), "f"));
}

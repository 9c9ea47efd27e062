#include "base/shell_words.h"

#include "base/guard.h"
#include "tests/unit/unit.h"

static void assert_quoted(const char *word, const char *expected)
{
    AUTO_FREE char *quoted = shell_word(word);
    ck_assert_str_eq(quoted, expected);
}

TEST(a_word_is_quoted_only_as_far_as_a_shell_needs)
{
    assert_quoted("./a-1.out", "./a-1.out");
    assert_quoted("", "''");
    assert_quoted("a $b\\", "'a $b\\'");
    assert_quoted("it's", "'it'\\''s'");
    assert_quoted("it's\\\n", "$'it\\'s\\\\\n'");
}

#include "base/c_spelling.h"

#include "tests/unit/unit.h"

// Each letter is a hop: a target, a member, an index, or an unknown index.
static void assert_spelling(const char *hops, const char *expected)
{
    AUTO_BUFFER struct buffer path = { 0 };
    buffer_add_string(&path, "p");
    for (; *hops; hops++) {
        if (*hops == 't')
            c_spell_target(&path);
        else if (*hops == 'm')
            c_spell_member(&path, "next");
        else
            c_spell_index(&path, *hops == 'i' ? &(int64_t){ -2 } : NULL);
    }
    ck_assert_str_eq(buffer_string(&path), expected);
}

TEST(a_member_of_a_target_takes_an_arrow)
{
    assert_spelling("m", "p.next");
    assert_spelling("tmtm", "p->next->next");
    assert_spelling("tmt", "*p->next");
}

TEST(a_star_before_a_suffix_takes_brackets)
{
    assert_spelling("ti", "(*p)[-2]");
    assert_spelling("ttm", "(*p)->next");
    assert_spelling("ut", "*p[...]");
}

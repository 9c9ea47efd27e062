#include "base/guard.h"
#include "base/path.h"
#include "base/utf8.h"
#include "tests/unit/unit.h"

TEST(only_well_formed_characters_have_a_length)
{
    ck_assert_uint_eq(utf8_length("\xe2\x82\xac", 3), 3);
    ck_assert_uint_eq(utf8_length("\xf4\x8f\xbf\xbf", 4), 4);
    ck_assert_uint_eq(utf8_length("\xe2\x82\xac", 2), 0);
    ck_assert_uint_eq(utf8_length("\xc0\x80", 2), 0);
    ck_assert_uint_eq(utf8_length("\xed\xb2\x80", 3), 0);
    ck_assert_uint_eq(utf8_length("\xf4\x90\x80\x80", 4), 0);
}

TEST(a_cut_never_splits_a_character)
{
    ck_assert_uint_eq(utf8_whole_prefix("a\xe2\x82", 3), 1);
    ck_assert_uint_eq(utf8_whole_prefix("a\xe2\x82\xac", 4), 4);
    ck_assert_uint_eq(utf8_whole_prefix("a\xff", 2), 2);
}

TEST(control_codes_are_spelt_out)
{
    AUTO_BUFFER struct buffer out = { 0 };
    const char text[] = "\x1b[2J\n\xc2\x9b\xc3\xa9\xff";
    utf8_add_printable(&out, text, sizeof(text) - 1);
    ck_assert_str_eq(buffer_string(&out), "\\x1B[2J\\n\\xC2\\x9B\xc3\xa9\\xFF");
}

TEST(a_resolved_path_never_climbs_above_the_root)
{
    AUTO_FREE char *climbing = path_resolve("/a/b", "../../../../etc//./x.c");
    AUTO_FREE char *absolute = path_resolve("/a", "/b/..c/../d");
    ck_assert_str_eq(climbing, "/etc/x.c");
    ck_assert_str_eq(absolute, "/b/d");
}

TEST(a_folder_holds_only_what_lies_below_it)
{
    ck_assert(path_is_under("/usr/lib/x.so", "/usr/lib"));
    ck_assert(!path_is_under("/usr/library/x.so", "/usr/lib"));
}

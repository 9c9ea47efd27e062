#include "base/short_text.h"

#include "tests/unit/unit.h"

#include <signal.h>

static void assert_text(struct short_text text, const char *expected)
{
    ck_assert_str_eq(text.text, expected);
}

TEST(counts_and_sizes_are_easy_to_read)
{
    assert_text(count_text(0), "0");
    assert_text(count_text(999), "999");
    assert_text(count_text(1000), "1,000");
    assert_text(count_text(UINT64_MAX), "18,446,744,073,709,551,615");
    assert_text(size_text(999), "999 bytes");
    assert_text(size_text(1536), "1.5 KB");
    assert_text(size_text(64 << 20), "64 MB");
    assert_text(size_text(UINT64_MAX), "16777216 TB");
}

TEST(a_signal_without_a_name_has_its_number)
{
    assert_text(signal_name(SIGSEGV), "SIGSEGV");
    assert_text(signal_name(40), "signal 40");
}

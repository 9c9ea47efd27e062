#include "cli/messages.h"

#include "base/guard.h"
#include "cli/recording/crash_report.h"
#include "tests/unit/unit.h"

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

static void assert_crash(int signal, int code, bool is_stack_overflow, const char *expected)
{
    struct crash crash = { .signal = { .si_signo = signal, .si_code = code },
                           .is_stack_overflow = is_stack_overflow };
    crash.signal.si_addr = (void *)0x10;
    AUTO_FREE char *description = crash_description(&crash);
    ck_assert_str_eq(description, expected);
}

TEST(a_crash_has_an_address_and_a_cause_only_where_the_kernel_gives_them)
{
    assert_crash(SIGSEGV, SEGV_MAPERR, false,
                 "SIGSEGV (Segmentation fault) at address 0x10: nothing is mapped there");
    assert_crash(SIGSEGV, SEGV_MAPERR, true,
                 "SIGSEGV (Segmentation fault) at address 0x10: stack overflow");
    assert_crash(SIGSEGV, SI_KERNEL, false,
                 "SIGSEGV (Segmentation fault): an address that cannot exist, or an instruction "
                 "that is not allowed");
    assert_crash(SIGSEGV, SI_USER, false, "SIGSEGV (Segmentation fault)");
    assert_crash(SIGABRT, SI_TKILL, false, "SIGABRT (Aborted)");
    assert_text(signal_name(40), "signal 40");
}

#include "session/crash/description.h"

#include "base/guard.h"
#include "tests/unit/unit.h"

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
}

#include "tracer/cpu/opening.h"

#include "tests/unit/unit.h"

static void check_opening(const char *bytes, int length, int pushed, int growth)
{
    struct opening opening = opening_decode((const uint8_t *)bytes);
    ck_assert_int_eq(opening.length, length);
    ck_assert_int_eq(opening.pushes ? opening.pushed : -1, pushed);
    ck_assert_int_eq(opening.growth, growth);
}

TEST(only_the_common_first_instructions_are_known)
{
    check_opening("\xf3\x0f\x1e\xfa", 4, -1, 0);  // endbr64
    check_opening("\x55\x48\x89\xe5", 1, 6, 8);   // push %rbp
    check_opening("\x41\x54\x90\x90", 2, 12, 8);  // push %r12
    check_opening("\x48\x83\xec\x28", 4, -1, 40); // sub $40, %rsp
    check_opening("\x48\x83\xec\x80", 0, -1, 0);  // sub $-128, %rsp
    check_opening("\x41\x5c\x90\x90", 0, -1, 0);  // pop %r12
}

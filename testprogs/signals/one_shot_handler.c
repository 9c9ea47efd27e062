// With SA_RESETHAND the handler runs once, and the same fault then kills.
//! exit: SIGSEGV
#include "../check.h"

static void on_fault(int number, siginfo_t *info, void *context)
{
    CHECK(!is_handled_by(SIGSEGV, on_fault)); //> $hits = 1
}

int main(void)
{
    volatile int *volatile nowhere = NULL;
    handle(SIGSEGV, on_fault, SA_RESETHAND);
    //> $signal = SIGSEGV
    //> $hits = 1
    return *nowhere; // NOLINT(clang-analyzer-core.NullDereference)
}

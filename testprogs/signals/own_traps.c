// The program's own traps reach its handler, which runs with SIGTRAP blocked, and ctrace's do not.
#include "../check.h"

static volatile int traps;

static void on_trap(int number, siginfo_t *info, void *context)
{
    int code = info->si_code;
    CHECK(is_blocked(SIGTRAP)); //> each code = 128; -6; 128; -6
    CHECK(code != SI_KERNEL || IS_IN_MARKED(PROGRAM_COUNTER(context)));
    traps++;
}

MARKED int main(void)
{
    handle(SIGTRAP, on_trap, 0);
    for (int i = 0; i < 2; i++) {
        __asm__ volatile("int3"); //> $hits = 2
        raise(SIGTRAP);           //> $hits = 2
    }
    CHECK(traps == 4 && is_handled_by(SIGTRAP, on_trap) && !is_blocked(SIGTRAP));
    return 0;
}

// A blocked SIGTRAP stays pending over any number of steps, and then arrives once, as it was sent.
#include "../check.h"

static volatile int traps;

static void on_trap(int number, siginfo_t *info, void *context)
{
    CHECK(info->si_code <= 0 && info->si_pid == getpid());
    traps++; //> $hits = 2
}

static void release_trap(void)
{
    sigset_t pending;
    int before = traps;
    sigpending(&pending);
    CHECK(sigismember(&pending, SIGTRAP) && is_blocked(SIGTRAP) && traps == before);
    change_mask(SIG_UNBLOCK, SIGTRAP);
    CHECK(traps == before + 1); //> each before = 0; 1
}

int main(void)
{
    handle(SIGTRAP, on_trap, 0);
    change_mask(SIG_BLOCK, SIGTRAP);
    raise(SIGTRAP);
    release_trap();
    change_mask(SIG_BLOCK, SIGTRAP);
    kill(getpid(), SIGTRAP);
    release_trap();
    return 0;
}

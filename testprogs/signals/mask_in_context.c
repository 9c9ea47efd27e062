// A handler reads the interrupted mask in its context, and changes the one that will be restored.
#include "../check.h"

static volatile bool was_blocked;

static void unblock_trap(int number, siginfo_t *info, void *context)
{
    sigset_t *mask = &((ucontext_t *)context)->uc_sigmask;
    was_blocked = sigismember(mask, SIGTRAP); //> $hits = 1
    sigdelset(mask, SIGTRAP);
}

int main(void)
{
    handle(SIGUSR1, unblock_trap, 0);
    change_mask(SIG_BLOCK, SIGTRAP);
    raise(SIGUSR1);
    CHECK(was_blocked);
    CHECK(!is_blocked(SIGTRAP));
    return 0;
}

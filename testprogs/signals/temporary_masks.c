// sigsuspend and ppoll lend the thread a mask, and it gets its own back.
#include "../check.h"

#include <poll.h>

static volatile bool blocked_trap;

static void on_signal(int number, siginfo_t *info, void *context)
{
    blocked_trap = is_blocked(SIGTRAP); //> $hits = 3
}

int main(void)
{
    sigset_t lent;
    handle(SIGUSR1, on_signal, 0);
    change_mask(SIG_BLOCK, SIGUSR1);
    sigfillset(&lent);
    sigdelset(&lent, SIGUSR1);

    raise(SIGUSR1);
    CHECK(sigsuspend(&lent) == -1 && errno == EINTR);
    CHECK(blocked_trap && is_blocked(SIGUSR1) && !is_blocked(SIGTRAP));

    raise(SIGUSR1);
    CHECK(ppoll(NULL, 0, NULL, &lent) == -1 && errno == EINTR);
    CHECK(blocked_trap && is_blocked(SIGUSR1) && !is_blocked(SIGTRAP));

    change_mask(SIG_BLOCK, SIGTRAP);
    sigemptyset(&lent);
    raise(SIGUSR1);
    CHECK(sigsuspend(&lent) == -1 && is_blocked(SIGTRAP));
    CHECK(!blocked_trap);
    return 0;
}

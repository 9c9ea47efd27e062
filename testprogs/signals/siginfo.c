// A handler is a call, gets the sender's details, and may itself be interrupted.
#include "../check.h"

static int received;

static void inner(int number, siginfo_t *info, void *context)
{
    CHECK(info->si_code == SI_TKILL); //> $stack = main > outer > inner
    received++;
}

static void outer(int number, siginfo_t *info, void *context)
{
    CHECK(info->si_code == SI_QUEUE && info->si_pid == getpid()); //> number = 10
    raise(SIGUSR2);
    received += info->si_value.sival_int; //> $stack = main > outer
}

int main(void)
{
    handle(SIGUSR1, outer, 0);
    handle(SIGUSR2, inner, 0);
    sigqueue(getpid(), SIGUSR1, (union sigval){ .sival_int = 41 }); //> $hits = 1
    CHECK(received == 42);                                          //> $stack = main
    return 0;
}

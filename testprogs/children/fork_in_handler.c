// The child returns from a handler that only its parent entered.
#include "../check.h"

static volatile pid_t child;

static void on_signal(int number, siginfo_t *info, void *context)
{
    child = fork();
}

int main(void)
{
    handle(SIGUSR1, on_signal, 0);
    raise(SIGUSR1); //> $hits = 1
    if (child == 0)
        return 4; //> $stack = main
    CHECK(status_of(child) == 4);
    return 0;
}

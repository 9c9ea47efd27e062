// A signal runs its handler in the thread that it was meant for, or that leaves it unblocked.
#include "../check.h"

static void on_signal(int number, siginfo_t *info, void *context)
{
    //> $hits = 2
    CHECK(gettid() != getpid()); //> $stack = await > on_signal
}

static void *await(void *unused)
{
    sigset_t none;
    sigemptyset(&none);
    return (void *)(long)sigsuspend(&none);
}

int main(void)
{
    handle(SIGUSR1, on_signal, 0);
    change_mask(SIG_BLOCK, SIGUSR1);
    pthread_t first = start_thread(await, 0), second = start_thread(await, 0);
    pthread_kill(first, SIGUSR1);
    CHECK(result_of(first) == -1);
    kill(getpid(), SIGUSR1);
    CHECK(result_of(second) == -1);
    return 0;
}

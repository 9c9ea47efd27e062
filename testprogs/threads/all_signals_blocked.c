// A thread that blocks every signal is recorded, sees its own mask, and hands it on.
#include "../check.h"

static void on_trap(int number, siginfo_t *info, void *context)
{
    abort(); //> $hits = 0
}

static void *heir(void *unused)
{
    CHECK(is_blocked(SIGTRAP) && is_blocked(SIGSEGV) && is_blocked(SIGBUS)); //> $thread = 3
    return NULL;
}

static void *recluse(void *unused)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    for (int i = 0; i < 3; i++)
        CHECK(is_blocked(SIGTRAP)); //> each i = 0; 1; 2
    result_of(start_thread(heir, 0));
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    CHECK(!is_blocked(SIGTRAP));
    return NULL;
}

int main(void)
{
    handle(SIGTRAP, on_trap, 0);
    result_of(start_thread(recluse, 0));
    CHECK(!is_blocked(SIGTRAP) && is_handled_by(SIGTRAP, on_trap));
    return 0;
}

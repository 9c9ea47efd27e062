// siglongjmp leaves a handler for good, also from a stack above, and restores the mask.
#include "../check.h"

#include <setjmp.h>

static sigjmp_buf rescue;

static void on_signal(int number, siginfo_t *info, void *context)
{
    change_mask(SIG_BLOCK, SIGTRAP); //> $stack = main > attempt > provoke > on_signal
    siglongjmp(rescue, 1);           //> each $return = abandoned; abandoned; abandoned
}

static void provoke(void)
{
    raise(SIGUSR1); //> $return = abandoned
}

static void attempt(int flags)
{
    handle(SIGUSR1, on_signal, flags);
    if (!sigsetjmp(rescue, true))
        provoke();
    CHECK(!is_blocked(SIGUSR1) && !is_blocked(SIGTRAP)); //> $stack = main > attempt
}

int main(void)
{
    long above[8192];
    sigaltstack(&(stack_t){ .ss_sp = above, .ss_size = sizeof(above) }, NULL);
    attempt(0);
    attempt(SA_ONSTACK);
    attempt(0);
    return 0; //> $return = 0
}

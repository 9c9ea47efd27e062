// A handler on its own stack recovers from an overflow, which comes at the same depth as alone.
#include "../check.h"

#include <setjmp.h>

static sigjmp_buf rescue;
static volatile int deepest;

static void on_overflow(int number, siginfo_t *info, void *context)
{
    CHECK(IS_IN_MARKED(PROGRAM_COUNTER(context))); //> $hits = 2
    siglongjmp(rescue, 1);
}

MARKED static int descend(int depth)
{
    volatile long ballast[25];
    ballast[0] = deepest = depth;
    return descend(depth + 1) + ballast[0];
}

static void *work(void *unused)
{
    static long spare[8192];
    sigaltstack(&(stack_t){ .ss_sp = spare, .ss_size = sizeof(spare) }, NULL);
    for (volatile int i = 0; i < 2; i++) {
        if (!sigsetjmp(rescue, true))
            descend(0);
        printf("%d\n", deepest); //> $stack = work
    }
    return NULL;
}

int main(void)
{
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 32 * 1024);
    pthread_setattr_default_np(&small);
    handle(SIGSEGV, on_overflow, SA_ONSTACK);
    return result_of(start_thread(work, 0));
}

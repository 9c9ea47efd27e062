// A thread that runs out of stack ends the trace in the function that recursed.
//! exit: SIGSEGV
#include "../check.h"

static int descend(int depth)
{
    volatile char ballast[1000];
    ballast[0] = 1; //> #40 depth = 39
    return descend(depth + 1) + ballast[0];
}

static void *work(void *unused)
{
    return (void *)(long)descend(0);
}

int main(void)
{
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 64 * 1024);
    pthread_setattr_default_np(&small);
    return result_of(start_thread(work, 0));
}

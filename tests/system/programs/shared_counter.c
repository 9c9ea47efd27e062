// A number that two threads write, and one that only a single thread can reach.
#include <pthread.h>
#include <sched.h>

static void *partner(void *argument)
{
    volatile int *turn = argument;
    *turn = -1;
    while (*turn != 1)
        sched_yield();
    *turn = 2;
    return NULL;
}

int main(void)
{
    pthread_t thread;
    volatile int baton = 0;
    int mine = 0;
    pthread_create(&thread, NULL, partner, (void *)&baton);
    while (baton != -1)
        sched_yield();
    mine = (baton = 1) + pthread_join(thread, NULL);
    return baton - mine - 1;
}

// pthread_cancel and pthread_exit unwind through recorded frames, and run their cleanup handlers.
#include "../check.h"

static int cleaned;

static void clean(void *amount)
{
    //> each $stack = work > leave > clean; work > clean; work > leave > clean; work > clean
    cleaned += (long)amount;
}

static void leave(bool by_itself)
{
    pthread_cleanup_push(clean, (void *)1);
    if (by_itself) //> each $return = abandoned; abandoned
        pthread_exit((void *)5);
    pause();
    pthread_cleanup_pop(0);
}

static void *work(void *by_itself)
{
    pthread_cleanup_push(clean, (void *)10);
    leave(by_itself);
    pthread_cleanup_pop(0);
    return NULL; //> $hits = 0
}

int main(void)
{
    pthread_t victim = start_thread(work, false);
    usleep(20000);
    pthread_cancel(victim);
    CHECK(result_of(victim) == (long)PTHREAD_CANCELED);
    CHECK(result_of(start_thread(work, true)) == 5);
    CHECK(cleaned == 22);
    return 0;
}

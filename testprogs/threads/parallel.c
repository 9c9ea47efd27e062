// Threads that enter the same functions at the same moment lose no step.
//! engines: breakpoint probe
#include "../check.h"

enum { THREADS = 4, TURNS = 400 };
static pthread_barrier_t start;

static long twice(long n)
{
    //> $stack = work > twice
    return 2 * n; //> $hits = 1600
}

static void *work(void *unused)
{
    long sum = 0;
    pthread_barrier_wait(&start);
    for (int i = 0; i < TURNS; i++)
        sum += twice(i); //> $hits = 1600
    //> each $thread = 2; 3; 4; 5
    return (void *)sum; //> sum = 159600
}

int main(void)
{
    pthread_t threads[THREADS];
    pthread_barrier_init(&start, NULL, THREADS);
    for (int i = 0; i < THREADS; i++)
        threads[i] = start_thread(work, 0);
    for (int i = 0; i < THREADS; i++)
        CHECK(result_of(threads[i]) == 159600);
    return 0;
}

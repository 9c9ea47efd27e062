// When several threads fault at once, one of them ends the trace.
//! exit: SIGSEGV
#include "../check.h"

static pthread_barrier_t start;

static void *stumble(void *nowhere)
{
    pthread_barrier_wait(&start);
    return *(void *volatile *)nowhere; //> #-1 $signal = SIGSEGV
}

int main(void)
{
    pthread_barrier_init(&start, NULL, 3);
    start_thread(stumble, 0);
    start_thread(stumble, 0);
    return result_of(start_thread(stumble, 0));
}

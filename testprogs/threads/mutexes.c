// A mutex is free, or held by a thread of the trace.
#include <pthread.h>

static pthread_mutex_t outer = PTHREAD_MUTEX_INITIALIZER, inner = PTHREAD_MUTEX_INITIALIZER;

static void *work(void *unused)
{
    pthread_mutex_lock(&inner); //> inner = free
    //> inner = held by thread 2
    //> outer = held by thread 1
    int is_busy = pthread_mutex_trylock(&outer);
    pthread_mutex_unlock(&inner);
    return is_busy ? unused : &outer; //> inner = free
}

int main(void)
{
    pthread_t worker;
    pthread_mutex_lock(&outer);
    pthread_create(&worker, NULL, work, NULL);
    pthread_join(worker, NULL);
    return pthread_mutex_unlock(&outer);
}

// Threads that take their first steps out of order still hold their own mutexes.
#include <pthread.h>
#include <semaphore.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void *work(void *unused)
{
    pthread_mutex_lock(&lock);
    pthread_mutex_unlock(&lock); //> lock = held by thread 2
    return unused;
}

int main(void)
{
    pthread_t idle, worker;
    sem_t never;
    sem_init(&never, 0, 0);
    // It runs no recorded code, so the second thread that is created is the trace's thread 2.
    pthread_create(&idle, NULL, (void *(*)(void *))sem_wait, &never);
    pthread_create(&worker, NULL, work, NULL);
    pthread_join(worker, NULL);
    sem_post(&never);
    return pthread_join(idle, NULL);
}

// Two threads write `locked` under a mutex, `posted` in turns by semaphores, and `bare` in no
// order.
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static sem_t turns[2];
static int locked, posted;
static _Atomic int arrived;
static volatile int bare;

static void *work(void *argument)
{
    int own = argument != NULL;
    for (int i = 0; i < 2000; i++) {
        pthread_mutex_lock(&mutex), locked++, pthread_mutex_unlock(&mutex);
    }
    for (int i = 0; i < 20; i++) {
        sem_wait(&turns[own]), posted++, sem_post(&turns[!own]);
    }
    for (arrived++; arrived < 2;)
        usleep(1000);
    usleep(100000);
    while (bare != own)
        usleep(1000);
    bare = own + 1; // unordered
    while (bare != 2)
        usleep(1000);
    return NULL;
}

int main(void)
{
    pthread_t other;
    sem_init(&turns[0], 0, 1);
    sem_init(&turns[1], 0, 0);
    pthread_create(&other, NULL, work, &other);
    work(NULL);
    pthread_join(other, NULL);
    return 0;
}

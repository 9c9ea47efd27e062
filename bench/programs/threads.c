// Threads that each compute a share of the turns, and now and then meet at a lock.
//   threads THREADS TURNS
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_THREADS = 64, TURNS_PER_LOCK = 1000 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned long total;

static void *work(void *share)
{
    unsigned long noise = 88172645463325252;
    for (long turn = 0; turn < *(long *)share; turn++) {
        noise = noise * 6364136223846793005 % 4294967291;
        if (turn % TURNS_PER_LOCK == 0) {
            pthread_mutex_lock(&lock);
            total += noise;
            pthread_mutex_unlock(&lock);
        }
    }
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[MOST_THREADS];
    long count = argc > 2 ? strtol(argv[1], NULL, 10) : 0;
    if (count < 1 || count > MOST_THREADS)
        return 2;
    long share = strtol(argv[2], NULL, 10) / count;
    for (long i = 0; i < count; i++)
        pthread_create(&threads[i], NULL, work, &share);
    for (long i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
    printf("%lu\n", total);
    return 0;
}

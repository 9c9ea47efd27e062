// Threads count under a mutex, and two more pass a ball without any system call.
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { COUNTERS = 3, TURNS = 200, STROKES = 100 };
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int total;
static atomic_int ball;

static void *count(void *unused)
{
    for (int i = 0; i < TURNS; i++) {
        pthread_mutex_lock(&lock);
        int ticket = total;
        total = ticket + 1; // under the lock
        pthread_mutex_unlock(&lock);
    }
    return NULL;
}

static void *play(void *first)
{
    for (int stroke = (long)first; stroke < STROKES; stroke += 2) {
        for (int spins = 0; ball != stroke; spins++)
            if (spins > 20)
                sched_yield(); // the partner may need this CPU
        ball = stroke + 1;     // with the ball
    }
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[COUNTERS];
    long thread_count = argc > 1 ? 2 : COUNTERS;
    for (long i = 0; i < thread_count; i++)
        pthread_create(&threads[i], NULL, argc > 1 ? play : count, (void *)i);
    for (long i = 0; i < thread_count; i++)
        pthread_join(threads[i], NULL);
    return 0;
}

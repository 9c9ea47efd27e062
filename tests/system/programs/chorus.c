// Threads print at once, with more in all than the buffer of stdout holds.
#include <pthread.h>
#include <stdio.h>

enum { VOICES = 3, VERSES = 100 };
static pthread_barrier_t start;

static void *sing(void *argument)
{
    long voice = (long)argument;
    pthread_barrier_wait(&start);
    for (int verse = 0; verse < VERSES; verse++) {
        printf("voice %ld sings verse %d\n", voice, verse);
        puts("and the refrain");
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[VOICES];
    pthread_barrier_init(&start, NULL, VOICES);
    puts("before");
    for (long i = 0; i < VOICES; i++)
        pthread_create(&threads[i], NULL, sing, (void *)i);
    for (long i = 0; i < VOICES; i++)
        pthread_join(threads[i], NULL);
    puts("after");
    return 0;
}

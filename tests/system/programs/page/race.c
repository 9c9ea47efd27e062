// Two workers take turns in the middle of an increment, so each round loses one.
#include <pthread.h>
#include <stdio.h>

static int counter;
static pthread_barrier_t both;

static void *work(void *name)
{
    for (int round = 0; round < 3; round++) {
        int seen = counter;
        pthread_barrier_wait(&both);
        counter = seen + 1; // stored
        printf("%s wrote %d\n", (const char *)name, seen + 1);
        pthread_barrier_wait(&both);
    }
    return NULL;
}

int main(void)
{
    pthread_t first, second;
    pthread_barrier_init(&both, NULL, 2);
    puts("start");
    pthread_create(&first, NULL, work, "ann");
    pthread_create(&second, NULL, work, "bob");
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("final %d\n", counter);
    return 0;
}

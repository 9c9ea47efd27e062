#include <pthread.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static long total;

static void *add(void *amount)
{
    pthread_mutex_lock(&lock);
    total += (long)amount;
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void)
{
    pthread_t first, second;
    pthread_create(&first, NULL, add, (void *)10);
    pthread_create(&second, NULL, add, (void *)20);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    if (!fork())
        _exit(total == 30);
    wait(NULL);
    printf("%ld\n", total);
    return 0;
}

// Leaves behind a daemon with two threads. Once its input has ended, it prints a sum.
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static long add_up(int limit)
{
    long sum = 0;
    for (int i = 0; i < limit; i++)
        sum += i;
    return sum;
}

static void *keep_busy(void *unused)
{
    while (add_up(5) == 10)
        usleep(5000);
    _exit(1);
}

int main(void)
{
    pthread_t thread;
    if (daemon(1, 1) < 0)
        return 1;
    alarm(120); // in case its test has failed and left it
    pthread_create(&thread, NULL, keep_busy, NULL);
    dprintf(STDOUT_FILENO, "ready %ld\n", add_up(10));
    int input = getchar();
    printf("got %d, sum %ld\n", input, add_up(100));
    return 0;
}

// A function is first called after the main thread has ended.
#include <pthread.h>
#include <stdio.h>
#include <sys/prctl.h>

static pthread_t first;

static int late(int n)
{
    return n * 2;
}

static void *work(void *unused)
{
    pthread_join(first, NULL);
    printf("%d\n", late(21));
    return unused;
}

int main(int argc, char **argv)
{
    pthread_t second;
    first = pthread_self();
    prctl(PR_SET_DUMPABLE, argc == 1);
    pthread_create(&second, NULL, work, NULL);
    pthread_exit(NULL);
}

// Two threads in turn, of which only the second depends on the input. 0 makes it crash.
#include <pthread.h>
#include <stdlib.h>

static void *work(void *text)
{
    int share = (int)strtol(text, NULL, 10);
    return (void *)(long)(12 % share);
}

int main(int argc, char **argv)
{
    pthread_t thread;
    pthread_create(&thread, NULL, work, "1");
    pthread_join(thread, NULL);
    pthread_create(&thread, NULL, work, argv[argc - 1]);
    pthread_join(thread, NULL);
    return 0;
}

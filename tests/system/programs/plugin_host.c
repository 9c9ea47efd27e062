// Does what its arguments say, in order. A path is loaded, used and closed.
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef int scale_function(int, int (*)(int));

static int increment(int number)
{
    return number + 1;
}

static void *use(void *path)
{
    static scale_function *previous;
    void *library = dlopen(path, RTLD_NOW);
    if (!library)
        abort();
    scale_function *scale = (scale_function *)dlsym(library, "scale");
    printf("%d\n", scale(10, increment));
    if (scale == previous)
        fputs("at the same address\n", stderr);
    previous = scale;
    dlclose(library);
    return NULL;
}

static void use_in_thread(char *path)
{
    pthread_t thread;
    pthread_create(&thread, NULL, use, path);
    pthread_join(thread, NULL);
}

static void make_system_calls(void)
{
    for (int i = 0; i < 3000; i++)
        getppid();
}

static void *stay_busy(void *unused)
{
    for (;;)
        usleep(200);
}

static void block_signals(void)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
}

static void print_mask(void)
{
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    printf("SIGTRAP is %s\n", sigismember(&mask, SIGTRAP) ? "blocked" : "free");
}

static void go_on_in_child(void)
{
    int status;
    if (fork() > 0)
        exit(wait(&status) < 0 || status);
}

int main(int argc, char **argv)
{
    pthread_t thread;
    for (char **word = argv + 1; *word; word++) {
        if (!strcmp(*word, "calls"))
            make_system_calls();
        else if (!strcmp(*word, "thread"))
            pthread_create(&thread, NULL, stay_busy, NULL);
        else if (!strcmp(*word, "block"))
            block_signals();
        else if (!strcmp(*word, "fork"))
            go_on_in_child();
        else if (!strcmp(*word, "aside"))
            use_in_thread(*++word);
        else
            use(*word);
    }
    print_mask();
    return 0;
}

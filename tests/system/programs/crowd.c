// crowd CHILDREN TURNS WAY: all children are alive at once, and then each goes on in that way.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static int turns;

static void *work(void *unused)
{
    int sum = 0;
    for (int turn = 0; turn < turns; turn++)
        sum += turn; // worked
    return unused;
}

// It is first called after the wait, so ctrace has to write to the child's memory then.
static int farewell(int number)
{
    return number < 0; // parted
}

static void run_child(int number, int ready, int go, char **argv)
{
    pthread_t thread;
    char byte = 0;
    if (strcmp(argv[3], "threads") != 0)
        work(NULL);
    else if (pthread_create(&thread, NULL, work, NULL) || pthread_join(thread, NULL))
        _exit(1);
    if (strcmp(argv[3], "seals") == 0 && number % 20 == 0)
        prctl(PR_SET_DUMPABLE, 0);
    if (write(ready, &byte, 1) != 1 || read(go, &byte, 1) != 0)
        _exit(1);
    if (strcmp(argv[3], "execs") == 0) {
        snprintf(argv[1], strlen(argv[1]) + 1, "%d", number);
        execl(argv[0], argv[0], argv[1], NULL);
    }
    _exit(farewell(number));
}

static void print_threads_of_parent(void)
{
    char text[256];
    snprintf(text, sizeof(text), "/proc/%d/status", getppid());
    FILE *status = fopen(text, "r");
    while (fgets(text, sizeof(text), status))
        if (strncmp(text, "Threads:", strlen("Threads:")) == 0)
            fputs(text, stdout);
    fclose(status);
}

int main(int argc, char **argv)
{
    int count = atoi(argv[1]), ready[2], go[2], status, failures = 0;
    if (argc == 2)
        return farewell(count);
    turns = atoi(argv[2]);
    if (pipe(ready) || pipe(go))
        return 1;
    for (int number = 0; number < count; number++) {
        char byte;
        if (fork() == 0) {
            close(go[1]);
            run_child(number, ready[1], go[0], argv);
        }
        failures += read(ready[0], &byte, 1) != 1;
    }
    print_threads_of_parent();
    close(go[1]);
    while (wait(&status) > 0)
        failures += status != 0;
    return failures != 0;
}

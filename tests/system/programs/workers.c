// Runs one busy child after another, each of which exits with the status that its argument names.
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void work(int status)
{
    unsigned hash = 1;
    for (int turn = 0; turn < 20000; turn++)
        hash = hash * 69069 + 1;
    _exit(status);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (fork() == 0)
            work((int)strtol(argv[i], NULL, 10));
        wait(NULL);
    }
    return 0;
}

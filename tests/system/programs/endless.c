// Prints its process id from inside a loop that never ends. With an argument, the loop is slow.
#include <stdio.h>
#include <unistd.h>

static void spin(int is_slow)
{
    int witness = 424242;
    for (long turn = 0;; turn++) {
        if (turn == 100)
            dprintf(STDOUT_FILENO, "%d\n", getpid());
        if (is_slow)
            usleep(1000);
    }
}

int main(int argc, char **argv)
{
    spin(argc > 1);
    return 0;
}

// Asks for numbers on its terminal. With an argument, it survives Ctrl-C and handles Ctrl-Z itself.
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static void on_interrupt(int number)
{
    write(STDOUT_FILENO, "interrupted\n", 12);
}

// As an editor does, to put the terminal in order first.
static void on_suspend(int number)
{
    write(STDOUT_FILENO, "tidied\n", 7);
    kill(getpid(), SIGSTOP);
}

int main(int argc, char **argv)
{
    char line[32];
    if (argc > 1) {
        signal(SIGINT, on_interrupt);
        signal(SIGTSTP, on_suspend);
    }
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return 1;
    while (printf("number? "), fgets(line, sizeof(line), stdin)) {
        int digit = line[0] - '0';
        printf("twice is %d\n", 2 * digit);
    }
    return 5;
}

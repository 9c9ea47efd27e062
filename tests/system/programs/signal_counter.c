// Says which signals it gets. SIGUSR2 ends it.
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static void on_signal(int number)
{
    dprintf(STDOUT_FILENO, "got %d\n", number);
    if (number == SIGUSR2)
        _exit(0);
}

int main(void)
{
    struct sigaction action = { .sa_handler = on_signal };
    sigfillset(&action.sa_mask);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
    sigaction(SIGUSR2, &action, NULL);
    dprintf(STDOUT_FILENO, "ready\n");
    for (;;)
        pause();
}

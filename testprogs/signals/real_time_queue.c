// Queued signals all arrive, in order and with their values.
#include "../check.h"

enum { SIGNALS = 40 };
static volatile int arrived;

static void on_signal(int number, siginfo_t *info, void *context)
{
    CHECK(info->si_code == SI_QUEUE && info->si_value.sival_int == arrived);
    arrived++; //> $hits = 80
}

static void send(pid_t receiver, int first)
{
    for (int i = 0; i < SIGNALS; i++)
        CHECK(sigqueue(receiver, SIGRTMIN, (union sigval){ .sival_int = first + i }) == 0);
}

static void *send_from_thread(void *unused)
{
    send(getpid(), SIGNALS);
    return NULL;
}

int main(void)
{
    handle(SIGRTMIN, on_signal, 0);
    change_mask(SIG_BLOCK, SIGRTMIN);
    send(getpid(), 0);
    pthread_t sender = start_thread(send_from_thread, 0);
    change_mask(SIG_UNBLOCK, SIGRTMIN);
    result_of(sender);
    usleep(1); // a last look for pending signals
    CHECK(arrived == 2 * SIGNALS);
    return 0;
}

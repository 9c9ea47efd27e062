// sigwait and signalfd take blocked signals, SIGTRAP among them, without any delivery.
#include "../check.h"

#include <sys/signalfd.h>

static void take(int number)
{
    sigset_t one;
    struct signalfd_siginfo info;
    sigemptyset(&one);
    sigaddset(&one, number);
    change_mask(SIG_BLOCK, number);
    raise(number);
    int taken = sigwaitinfo(&one, NULL);
    raise(number); //> each taken = 10; 5
    CHECK(read(signalfd(-1, &one, SFD_NONBLOCK), &info, sizeof(info)) == sizeof(info));
    change_mask(SIG_UNBLOCK, number);
}

int main(void)
{
    take(SIGUSR1);
    take(SIGTRAP);
    return 0;
}

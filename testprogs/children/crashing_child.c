// A child's crash is in its own trace, and its parent learns of it as usual.
#include "../check.h"

static pid_t reported;

static void on_child(int number, siginfo_t *info, void *context)
{
    CHECK(info->si_code == CLD_KILLED || info->si_code == CLD_DUMPED); //> $hits = 1
    reported = info->si_pid;
}

int main(void)
{
    volatile int *volatile nowhere = NULL;
    handle(SIGCHLD, on_child, SA_RESTART);
    pid_t child = fork();
    if (child == 0)
        //> $signal = SIGSEGV
        *nowhere = 1; // NOLINT(clang-analyzer-core.NullDereference)
    CHECK(status_of(child) == -SIGSEGV && reported == child);
    return 0;
}

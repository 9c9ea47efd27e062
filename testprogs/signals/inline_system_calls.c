// Recorded code makes system calls itself: one that is restarted, a signal to itself, a fork.
#include "../check.h"

#include <sys/syscall.h>

static int ends[2];

MARKED static long call(long number, long first, long second, long third)
{
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(first), "S"(second), "d"(third)
                     : "rcx", "r11", "memory");
    return number; //> $hits = 5
}

static void feed(int number, siginfo_t *info, void *context)
{
    CHECK(number == SIGALRM || IS_IN_MARKED(PROGRAM_COUNTER(context)));
    CHECK(write(ends[1], "x", 1) == 1); //> $hits = 2
}

int main(void)
{
    char byte;
    CHECK(pipe(ends) == 0);
    handle(SIGALRM, feed, SA_RESTART);
    handle(SIGUSR1, feed, 0);
    ualarm(20000, 0);
    CHECK(call(SYS_read, ends[0], (long)&byte, 1) == 1);
    CHECK(call(SYS_kill, getpid(), SIGUSR1, 0) == 0);
    CHECK(call(SYS_write, STDOUT_FILENO, (long)"direct\n", 7) == 7);
    pid_t child = call(SYS_fork, 0, 0, 0);
    if (child == 0)
        _exit(3); //> $stack = main
    CHECK(status_of(child) == 3);
    return 0;
}

// A system call is made again under SA_RESTART, and otherwise fails with EINTR.
#include "../check.h"

#include <time.h>

static int ends[2];

static void feed(int number, siginfo_t *info, void *context)
{
    CHECK(write(ends[1], "x", 1) == 1); //> $hits = 1
}

static void do_nothing(int number, siginfo_t *info, void *context)
{
}

int main(void)
{
    char byte;
    CHECK(pipe(ends) == 0);
    handle(SIGALRM, feed, SA_RESTART);
    ualarm(20000, 0);
    CHECK(read(ends[0], &byte, 1) == 1); //> $hits = 1

    struct timespec left = { .tv_sec = 100 };
    handle(SIGALRM, do_nothing, 0);
    ualarm(10000, 10000);
    CHECK(read(ends[0], &byte, 1) == -1 && errno == EINTR); //> $hits = 1
    CHECK(nanosleep(&left, &left) == -1 && errno == EINTR && left.tv_sec > 0);
    ualarm(0, 0);
    return 0;
}

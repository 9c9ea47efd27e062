// A server gives up root, or at least hides its memory, and then starts its workers.
#include "../check.h"

#include <sys/prctl.h>

enum { NOBODY = 65534 };

static void *square(void *argument)
{
    long n = (long)argument;
    return (void *)(n * n); //> each n = 2; 3
}

int main(void)
{
    if (setuid(NOBODY) < 0)
        prctl(PR_SET_DUMPABLE, 0);
    CHECK(result_of(start_thread(square, 2)) == 4);
    pid_t child = fork();
    if (child == 0)
        _exit((long)square((void *)3));
    CHECK(status_of(child) == 9);
    return 0;
}

// A process that shares its parent's memory runs recorded code beside it, on a stack of its own.
#include "../check.h"

#include <sched.h>

static int add_up(void *unused)
{
    int sum = 0;
    for (int i = 0; i < 10; i++)
        sum += i; //> $hits = 20
    return sum;   //> each $process = first; child
}

int main(void)
{
    static _Alignas(16) char stack[64 * 1024];
    pid_t child = clone(add_up, stack + sizeof(stack), CLONE_VM | SIGCHLD, NULL);
    CHECK(add_up(NULL) == 45 && status_of(child) == 45);
    return 0;
}

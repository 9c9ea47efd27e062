// The thread that faults ends the trace, though others were running.
//! exit: SIGSEGV
#include "crowd.h"

static void *stumble(void *nowhere)
{
    int witness = 7;
    //> $signal = SIGSEGV
    //> $thread = 2
    //> witness = 7
    *(volatile int *)nowhere = witness; // NOLINT(clang-analyzer-core.NullDereference)
    return NULL;
}

static void *lead(void *unused)
{
    start_crowd(3);
    return stumble(NULL);
}

int main(void)
{
    return result_of(start_thread(lead, 0));
}

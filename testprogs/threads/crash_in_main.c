// The main thread is written first, yet its fault ends the trace.
//! exit: SIGSEGV
#include "crowd.h"

static int stumble(volatile int *nowhere)
{
    //> $stack = main > stumble
    return *nowhere; // NOLINT(clang-analyzer-core.NullDereference)
}

int main(void)
{
    int *volatile nowhere = NULL;
    start_crowd(3);
    return stumble(nowhere);
}

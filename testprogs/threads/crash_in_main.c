// The main thread is written first, yet its fault ends the trace.
//! exit: SIGSEGV
#include "crowd.h"

static int stumble(volatile int *nowhere)
{
    return *nowhere; //> $stack = main > stumble
}

int main(void)
{
    int *volatile nowhere = NULL;
    start_crowd(3);
    return stumble(nowhere);
}

// exit leaves its callers open, and runs the handlers above them.
//! exit: 3
#include <stdio.h>
#include <stdlib.h>

static void farewell(void)
{
    puts("bye"); //> $stack = main > dive > dive > farewell
}

static void dive(int levels)
{
    if (levels == 0)
        exit(3); //> $hits = 1
    dive(levels - 1);
    puts("never"); //> $hits = 0
}

int main(void)
{
    atexit(farewell);
    dive(1);
    return 0; //> $hits = 0
}

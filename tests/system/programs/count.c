// Runs two lines for each turn, prints the sum, and then exits with 7 or crashes.
//   count TURNS [crash]
#include <stdio.h>
#include <stdlib.h>

static void crash(long witness)
{
    *(volatile long *)0x1230 = witness;
}

int main(int argc, char **argv)
{
    long turns = strtol(argv[1], NULL, 10), sum = 0;
    for (long turn = 0; turn < turns; turn++)
        sum += turn;
    printf("%ld\n", sum);
    fflush(stdout);
    if (argc > 2)
        crash(424242);
    return 7;
}

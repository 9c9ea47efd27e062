// Waits for the end of its input, then makes as many calls as its argument says, and exits with
// that.
#include <stdio.h>
#include <stdlib.h>

static int turn(int count)
{
    return count + 1;
}

int main(int argc, char **argv)
{
    int wanted = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0, count = 0;
    puts("ready");
    fflush(stdout);
    while (getchar() != EOF)
        continue;
    while (count < wanted)
        count = turn(count);
    return count;
}

// The loop keeps its sum in a register for a long time, and may crash before it stores it.
#include <stdio.h>
#include <stdlib.h>

long total = 7, before = 3;

__attribute__((noinline)) static void add_shares(int count, int divisor)
{
    for (int i = 0; i < count; i++) {
        int share = count / (divisor - i);
        total += share + before;
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    add_shares((int)strtol(argv[1], NULL, 10), (int)strtol(argv[2], NULL, 10));
    printf("%ld\n", total);
    return 0;
}

// Many calls of small functions: the steps of Euclid's algorithm.
//   calls CALLS
#include <stdio.h>
#include <stdlib.h>

static long calls_made;

static long common_divisor(long first, long second)
{
    calls_made++;
    return second ? common_divisor(second, first % second) : first;
}

int main(int argc, char **argv)
{
    long calls = argc > 1 ? strtol(argv[1], NULL, 10) : 1, sum = 0;
    for (long number = 1; calls_made < calls; number++)
        sum += common_divisor(number, 832040);
    printf("%ld\n", sum);
    return 0;
}

// Little but calls: counts the shortest ways across a square grid.
//   recursion SIDE
#include <stdio.h>
#include <stdlib.h>

static long count_ways(int rows, int columns)
{
    if (rows == 0 || columns == 0)
        return 1;
    long down = count_ways(rows - 1, columns);
    long across = count_ways(rows, columns - 1);
    return down + across;
}

int main(int argc, char **argv)
{
    int side = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    printf("%ld\n", count_ways(side, side));
    return 0;
}

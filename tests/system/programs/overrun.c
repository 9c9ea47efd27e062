// Fills as many elements of a block of five as its argument says, and goes on.
#include <stdio.h>
#include <stdlib.h>

static int square(int n)
{
    return n * n;
}

int main(int argc, char **argv)
{
    int count = (int)strtol(argv[argc - 1], NULL, 10);
    int *items = malloc(5 * sizeof(*items));
    for (int i = 0; i < count; i++)
        items[i] = square(i);
    puts("filled");
    return 0;
}

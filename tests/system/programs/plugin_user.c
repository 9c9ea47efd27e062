// Is linked against the plug-in.
#include <stdio.h>

int scale(int number, int (*adjust)(int));

static int increment(int number)
{
    return number + 1;
}

int main(void)
{
    printf("%d\n", scale(10, increment));
    return 0;
}

// Takes a thousand turns before anything of interest. Its argument says what happens then.
#include <stdio.h>
#include <string.h>

static int fetch(const int *place)
{
    return *place; // NOLINT(clang-analyzer-core.NullDereference)
}

int main(int argc, char **argv)
{
    int sum = 0;
    for (int turn = 0; turn < 1000; turn++)
        sum += turn;
    const int *chosen = strcmp(argv[1], "crash") == 0 ? NULL : &sum;
    if (strcmp(argv[1], "other") == 0)
        sum = -1;
    printf("%d\n", fetch(chosen));
    return 0;
}

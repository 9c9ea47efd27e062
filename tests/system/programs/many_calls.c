// Makes calls side by side, or each inside the last.
//   many_calls COUNT [deep]
#include <stdlib.h>

static long down(long left)
{
    return left ? down(left - 1) + 1 : 0;
}

static void nothing(void)
{
}

int main(int argc, char **argv)
{
    long count = strtol(argv[1], NULL, 10);
    if (argc > 2)
        return down(count) != count;
    while (count--)
        nothing();
    return 0;
}

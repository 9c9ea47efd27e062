// Faults in a function that libc has called.
#include <stdlib.h>

static int compare_badly(const void *left, const void *right)
{
    int witness = 424242;
    const char *motto = "look here";
    return *(volatile int *)0x1230 + witness;
}

static void sort_scores(int *scores)
{
    qsort(scores, 2, sizeof(*scores), compare_badly);
}

int main(void)
{
    int scores[] = { 2, 1 };
    sort_scores(scores);
    return 0;
}

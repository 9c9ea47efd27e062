// A function that libc calls stands directly under the traced function that called libc.
#include <stdlib.h>

static int compare(const void *left, const void *right)
{
    int a = *(const int *)left, b = *(const int *)right;
    //> $stack = main > sort > compare
    //> each $return = 5
    return a - b;
}

static void sort(int *numbers, size_t count)
{
    qsort(numbers, count, sizeof(*numbers), compare); //> $hits = 1
}

int main(void)
{
    int numbers[] = { 9, 4 };
    sort(numbers, 2);
    //> numbers = [4, 9]
    //> $stack = main
    return 0;
}

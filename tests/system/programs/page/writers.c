// Writes that a guess would lay to the wrong line, a block that is used again, and an overflow.
#include <stdio.h>
#include <stdlib.h>

struct person {
    int id, age, height;
};

static int total, *alias = &total;

static void sneak(int *target)
{
    *target = -5; // sneaked
    puts("\033[31mred\033[0m");
}

static void release(int *block)
{
    free(block);
    puts("released"); // released
}

static int walk(int n)
{
    return n + 1;
}

int main(void)
{
    total = 3; // first
    sneak(alias);
    int x = 1; // outer
    for (int k = 0; k < 60; k++) {
        int x = walk(70 + k * k); // inner
        printf("line %d\n", x);
    }
    x++; // again
    int many[200] = { 0 }, *old = malloc(sizeof(struct person));
    release(old);
    struct person *who = malloc(sizeof(*who));
    *who = (struct person){ 1, 30, 170 };
    who[1].id = x;  // overflowed
    return many[7]; // last
}

// A store that is owed hides its bytes however its address is made, and whoever looks at them.
#include <stdio.h>

struct tally {
    long sum, other;
};

long cells[4] = { 1, 2, 3, 4 }, total = 100;
_Thread_local long own = 50;
struct tally kept = { 20, 9 };

__attribute__((noinline)) void add_to_cell(int which, int count)
{
    for (int i = 0; i < count; i++)
        cells[which] += i * i ^ count; //> #-1 cells = [1, 2, <optimized out>, 4]
}

__attribute__((noinline)) void add_to_row(long *row, unsigned which, int count)
{
    for (int i = 0; i < count; i++)
        row[which & 1] += i * i ^ count; //> #-1 row = &[1, <optimized out>, 15, 4]
}

__attribute__((noinline)) void add_to_own(int count)
{
    for (int i = 0; i < count; i++)
        own += i * i ^ count; //> #-1 own = <optimized out>
}

__attribute__((noinline)) long add_beside(const long *view, int count)
{
    for (int i = 0; i < count; i++)
        total += i * i ^ count; //> #-1 view = &<optimized out>
    return *view;
}

__attribute__((noinline, const)) int spread(const struct tally *tally, int number)
{
    return number * 2 + (tally != NULL); //> #-1 tally = &{sum: <optimized out>, other: 9}
}

__attribute__((noinline)) void add_around_calls(const struct tally *view, int count)
{
    for (int i = 0; i < count; i++)
        kept.sum += spread(view, i);
}

int main(int count, char **words)
{
    add_to_cell(count + 1, count + 2);
    add_to_row(cells, count, count + 2);
    add_to_own(count + 2);
    add_beside(&total, count + 2);
    add_around_calls(&kept, count + 2);
    printf("%ld %ld %ld %ld\n", cells[2], own, total, kept.sum); //> kept = {sum: 29, other: 9}
    return 0;
}

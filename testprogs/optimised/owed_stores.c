// While a loop keeps a sum in a register, the memory that still has the old one is not shown.
//! flags: -fPIC
#include <stdio.h>

struct tally {
    long sum, other;
};

long total, latest;
struct tally kept = { 0, 9 };

__attribute__((noinline)) void add_to_global(int count)
{
    int i = 0;
    while (i < count) {
        total += i * i ^ count; //> #-1 total = <optimized out>
        latest = i;
        i++; //> #-1 latest = <optimized out>
    }
}

__attribute__((noinline)) void add_to_member(int count)
{
    for (int i = 0; i < count; i++)
        kept.sum += i * i ^ count; //> #-1 kept = {sum: <optimized out>, other: 9}
}

__attribute__((noinline)) void add_to_target(struct tally *tally, int count)
{
    for (int i = 0; i < count; i++)
        tally->sum += i * i ^ count; //> #-1 tally = &{sum: <optimized out>, other: 9}
}

int main(int count, char **words)
{
    add_to_global(count + 2);
    add_to_member(count + 2);
    add_to_target(&kept, count + 2);
    printf("%ld %ld\n", total, kept.sum); //> total = 12
    return 0;
}

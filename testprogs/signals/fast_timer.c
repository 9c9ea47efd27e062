// A timer faster than a traced handler neither starves the program nor disturbs its steps.
//! engines: breakpoint probe
#include "../check.h"

static volatile sig_atomic_t ticks;

static void on_tick(int number)
{
    ticks++;
}

static double half(long n)
{
    return n / 2.0; //> $hits = 2000
}

int main(void)
{
    double sum = 0;
    signal(SIGALRM, on_tick);
    ualarm(50, 50);
    for (long i = 0; i < 2000; i++)
        sum += half(i); //> $hits = 2000
    while (!ticks)
        pause();
    CHECK(!is_blocked(SIGALRM));
    ualarm(0, 0);
    CHECK(sum == 999500);
    return 0;
}

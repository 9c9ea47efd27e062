// Output belongs to the line that printed it, though handlers keep interrupting printf.
//! engines: breakpoint probe
#include "../check.h"

static volatile sig_atomic_t ticks;

static void on_tick(int number)
{
    ticks++; //> $stdout = ""
}

int main(void)
{
    signal(SIGALRM, on_tick);
    ualarm(50, 50);
    for (int i = 0; i < 500; i++)
        //> $hits = 500
        printf("turn %d of the loop\n", i); //> $stdout = "turn ANY of the loop\n"
    while (!ticks)
        pause();
    ualarm(0, 0);
    return 0;
}

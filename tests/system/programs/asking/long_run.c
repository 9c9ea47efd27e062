// Writes once, early, and then runs for so long that the log has many chunks.
#include <stdio.h>
#include <stdlib.h>

static unsigned mix(unsigned value)
{
    return value * 2654435761U + 1; // mixes
}

static unsigned churn(int rounds)
{
    unsigned state = 1;
    for (int i = 0; i < rounds; i++)
        state = mix(state); // churns
    return state;
}

int main(int argc, char **argv)
{
    int rounds = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 100000;
    int *early = malloc(sizeof(*early));
    unsigned first = churn(rounds);  // first half
    *early = 41;                     // writes
    puts("half way");                // reports
    unsigned second = churn(rounds); // second half
    int seen = *early;               // reads
    free(early);
    return (first ^ second) + (unsigned)seen != 41; // ends
}

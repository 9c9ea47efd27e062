// Hundreds of threads come and go, and reuse each other's stacks.
//! engines: breakpoint probe
#include "../check.h"

enum { BATCHES = 10, BATCH = 30 };

static void *successor(void *number)
{
    return (char *)number + 1; //> $hits = 300
}

int main(void)
{
    for (int batch = 0; batch < BATCHES; batch++) {
        pthread_t threads[BATCH];
        for (int i = 0; i < BATCH; i++)
            threads[i] = start_thread(successor, i);
        for (int i = 0; i < BATCH; i++)
            CHECK(result_of(threads[i]) == i + 1);
    }
    return 0;
}

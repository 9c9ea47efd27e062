// SIGTRAP stays ignored for one thread while another runs into ctrace's traps.
//! engines: breakpoint probe
#include "../check.h"

static void *provoke(void *unused)
{
    for (int i = 0; i < 100; i++)
        raise(SIGTRAP); //> $hits = 300
    CHECK(signal(SIGTRAP, SIG_IGN) == SIG_IGN);
    return NULL;
}

int main(void)
{
    signal(SIGTRAP, SIG_IGN);
    pthread_t first = start_thread(provoke, 0), second = start_thread(provoke, 0);
    provoke(NULL);
    return result_of(first) + result_of(second);
}

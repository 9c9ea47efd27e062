#include "cli/common/interruption.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/unfinished.h"

#include <signal.h>

static void clear_up_and_die(int number)
{
    unfinished_remove_all();
    signal(number, SIG_DFL);
    raise(number);
}

void clear_up_if_interrupted(void)
{
    static const int ENDINGS[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXCPU };
    struct sigaction action = { .sa_handler = clear_up_and_die }, before;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++)
        if (sigaction(ENDINGS[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(ENDINGS[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
}

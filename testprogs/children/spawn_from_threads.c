// Several threads start commands at once, each while the others enter new functions.
//! engines: breakpoint probe
#include "../check.h"

static int run(const char *command)
{
    int status = system(command); // NOLINT(cert-env33-c)
    return WEXITSTATUS(status);   //> $hits = 12
}

static void *work(void *unused)
{
    for (int i = 0; i < 4; i++)
        CHECK(run("exit 4") == 4);
    return NULL;
}

int main(void)
{
    pthread_t first = start_thread(work, 0), second = start_thread(work, 0);
    work(NULL);
    return result_of(first) + result_of(second);
}

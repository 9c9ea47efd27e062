// A parent sees its child stop and continue, and can kill it while it is stopped.
#include "../check.h"

static void await_stop(pid_t child)
{
    int status;
    CHECK(waitpid(child, &status, WUNTRACED) == child);
    CHECK(WIFSTOPPED(status) && WSTOPSIG(status) == SIGSTOP);
}

int main(void)
{
    pid_t child = fork();
    if (child == 0)
        for (int i = 0;; i++)
            raise(SIGSTOP); //> each i = 0; 1
    await_stop(child);
    kill(child, SIGCONT);
    await_stop(child);
    kill(child, SIGKILL);
    CHECK(status_of(child) == -SIGKILL);
    return 0;
}

// Children may vanish at any moment, even while ctrace is setting them up.
//! engines: breakpoint probe
#include "../check.h"

static void idle(void)
{
    for (;;)
        usleep(100);
}

int main(void)
{
    for (int i = 0; i < 30; i++) {
        pid_t child = fork();
        if (child == 0)
            idle();
        usleep(i * 20);
        kill(child, SIGKILL);
        CHECK(status_of(child) == -SIGKILL); //> $hits = 30
    }
    return 0;
}

// Children may vanish at any moment, even while ctrace is setting them up.
//! engines: breakpoint probe
#include "../check.h"

int main(void)
{
    for (int i = 0; i < 30; i++) {
        pid_t child = fork();
        while (child == 0)
            usleep(100);
        usleep(i * 20);
        kill(child, SIGKILL);
        CHECK(status_of(child) == -SIGKILL); //> $hits = 30
    }
    return 0;
}

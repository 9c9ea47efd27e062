// Children run side by side, and have children of their own.
#include "../check.h"

static int descendants(int generations)
{
    if (generations == 0)
        return 0; //> $hits = 8
    pid_t children[2];
    for (int i = 0; i < 2; i++) {
        children[i] = fork();
        if (children[i] == 0)
            _exit(descendants(generations - 1)); //> $hits = 14
    }
    return 2 + status_of(children[0]) + status_of(children[1]);
}

int main(void)
{
    CHECK(descendants(3) == 14);
    return 0;
}

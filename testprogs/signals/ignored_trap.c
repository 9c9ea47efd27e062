// SIGTRAP stays ignored, though each of ctrace's traps resets it.
#include "../check.h"

int main(void)
{
    signal(SIGTRAP, SIG_IGN);
    for (int i = 0; i < 3; i++)
        raise(SIGTRAP); //> each i = 0; 1; 2
    CHECK(signal(SIGTRAP, SIG_DFL) == SIG_IGN);
    return 0;
}

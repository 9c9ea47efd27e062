// Recurses until the stack is full.
#include <sys/resource.h>

static int plunge(int level)
{
    volatile char ballast[256] = "ballast";
    return plunge(level + 1) + ballast[0];
}

int main(void)
{
    struct rlimit small = { 256 * 1024, 256 * 1024 };
    if (setrlimit(RLIMIT_STACK, &small))
        return 1;
    return plunge(0);
}

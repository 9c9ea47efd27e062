// A vfork child runs recorded code in its parent's memory, and the parent is still recorded after.
#include "../check.h"

static volatile int shared;

static void mark(int value)
{
    shared = value; //> each $process = first; child
}

int main(void)
{
    pid_t child = vfork(); // NOLINT(clang-analyzer-security.insecureAPI.vfork)
    if (child == 0) {
        mark(1); // NOLINT(clang-analyzer-unix.Vfork)
        execl("/bin/sh", "sh", "-c", "exit 6", NULL);
        _exit(1);
    }
    CHECK(status_of(child) == 6 && shared == 1); //> $process = first
    mark(2);
    return 0;
}

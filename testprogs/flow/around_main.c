// A constructor runs before main, and an exit handler after it.
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void before(void)
{
    puts("before"); //> $stack = before
}

static void after(void)
{
    //> $stack = after
    //> $stdout = "after\n"
    puts("after");
}

int main(void)
{
    return atexit(after); //> $stack = main
}

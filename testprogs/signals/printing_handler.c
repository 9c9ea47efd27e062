// What a handler prints belongs to its own line, and what follows to the program's.
#include "../check.h"

static void on_signal(int number, siginfo_t *info, void *context)
{
    puts("inside"); //> $stdout = "inside\n"
}

int main(void)
{
    handle(SIGUSR1, on_signal, 0);
    puts("before"); //> $stdout = "before\n"
    raise(SIGUSR1); //> $stdout = ""
    puts("after");  //> $stdout = "after\n"
    return 0;
}

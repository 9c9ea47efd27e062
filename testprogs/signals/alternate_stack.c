// A handler's stack may lie below or above the frames that it interrupts, which stay open.
#include "../check.h"

enum { STACK_SIZE = 64 * 1024 };

static void on_signal(int number, siginfo_t *info, void *context)
{
    int local = 3;
    stack_t stack;
    sigaltstack(NULL, &stack);
    //> each local = 3; 3
    CHECK(stack.ss_flags == SS_ONSTACK); //> $stack = main > interrupt_on > on_signal
}

static int interrupt_on(void *memory)
{
    sigaltstack(&(stack_t){ .ss_sp = memory, .ss_size = STACK_SIZE }, NULL);
    raise(SIGUSR1);
    //> each $return = 1; 1
    return 1; //> $stack = main > interrupt_on
}

int main(void)
{
    static long below[STACK_SIZE / sizeof(long)];
    long above[STACK_SIZE / sizeof(long)];
    handle(SIGUSR1, on_signal, SA_ONSTACK);
    interrupt_on(below);
    interrupt_on(above);
    return 0; //> $return = 0
}

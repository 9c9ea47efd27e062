// A handler moves the program counter past the instruction that faulted.
#include "../check.h"

enum { INSTRUCTION_SIZE = 2 };

static void skip(int number, siginfo_t *info, void *context)
{
    CHECK(IS_IN_MARKED(PROGRAM_COUNTER(context))); //> each number = 11; 4; 8
    CHECK(number == SIGSEGV || info->si_addr == (void *)PROGRAM_COUNTER(context));
    PROGRAM_COUNTER(context) += INSTRUCTION_SIZE;
}

MARKED static int misbehave(void)
{
    volatile int passed = 0;
    __asm__ volatile("movl (%%rcx), %%eax" : : "c"(0L) : "eax");
    passed++; //> $hits = 1
    __asm__ volatile("ud2");
    passed++; //> $hits = 1
    __asm__ volatile("divl %%ecx" : : "c"(0) : "eax", "edx");
    return passed + 1; //> $return = 3
}

int main(void)
{
    handle(SIGSEGV, skip, 0);
    handle(SIGILL, skip, 0);
    handle(SIGFPE, skip, 0);
    CHECK(misbehave() == 3);
    return 0;
}

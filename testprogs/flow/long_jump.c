// longjmp abandons the frames that it passes, and no others.
//! varies: rescue
#include <setjmp.h>

static jmp_buf rescue;

static void descend(int levels)
{
    if (levels == 0)        //> each $return = abandoned; abandoned; abandoned
        longjmp(rescue, 1); //> $stack = main > attempt > descend > descend > descend
    descend(levels - 1);
    levels = -1; //> $hits = 0
}

static int afterwards(int n)
{
    return n + 1; //> $stack = main > attempt > afterwards
}

static int attempt(void)
{
    volatile int levels = 40;
    if (setjmp(rescue) == 0)
        descend(2);
    //> levels = 40
    //> $stack = main > attempt
    //> $return = 41
    return afterwards(levels);
}

int main(void)
{
    return attempt() - 41; //> $return = 0
}

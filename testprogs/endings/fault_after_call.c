// A fault after a call has returned belongs to the caller's line, not to the callee.
//! exit: SIGFPE
static int count_people(void)
{
    volatile int people = 0;
    //> $signal = none
    //> $return = 0
    return people;
}

int main(void)
{
    volatile int slices = 8;
    //> $hits = 1
    //> $signal = SIGFPE
    return slices / count_people(); // NOLINT(clang-analyzer-core.DivideZero)
}

// A segmentation fault ends the trace on the faulting line.
//! exit: SIGSEGV
static int fetch(const volatile int *from, int bonus)
{
    //> each $signal = none; SIGSEGV
    //> each from = &5; nil
    return *from + bonus; // NOLINT(clang-analyzer-core.NullDereference)
}

int main(void)
{
    int number = 5;
    int *volatile missing = 0;
    number = fetch(&number, 1);
    return fetch(missing, number);
}

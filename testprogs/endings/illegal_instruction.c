// An instruction that faults at the very start of its line.
//! exit: SIGILL
int main(void)
{
    int before = 1;
    //> $signal = SIGILL
    //> before = 1
    __builtin_trap();
}

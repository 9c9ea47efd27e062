// A trap of the program's own, with no handler, kills it.
//! exit: SIGTRAP
int main(void)
{
    volatile int reached = 1;
    __asm__ volatile("int3; nop"); //> $signal = SIGTRAP
    return reached;                //> $hits = 0
}

// A call to nowhere ends the trace on the line that made it.
//! exit: SIGSEGV
int main(void)
{
    void (*volatile callback)(void) = (void (*)(void))0x40;
    callback(); //> $signal = SIGSEGV
    return 0;
}

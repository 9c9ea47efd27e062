// Overwrites its own return address, as a buffer overflow does, with the number that it is given.
#include <stdlib.h>

static void overwrite(unsigned long address)
{
    int witness = 424242;
    ((volatile unsigned long *)__builtin_frame_address(0))[1] = address;
}

int main(int argc, char **argv)
{
    overwrite(strtoul(argv[argc - 1], NULL, 0));
    return 0;
}

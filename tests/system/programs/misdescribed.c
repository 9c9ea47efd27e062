// Prints bytes that look like instructions and are none, so a trap among them shows.
#include <stdio.h>
#include <stdlib.h>

__asm__(".pushsection .text\n data: .fill 64, 1, 0x90\n .popsection");
extern const unsigned char data[64];

__attribute__((noipa)) unsigned long constant(void)
{
    return 0x9090909090909090;
}

__attribute__((noipa)) int decoy(int x)
{
    return x + 1;
}

__attribute__((noipa)) int split(unsigned long x);

// Optimised, it has a cold part, and so a list of ranges. Its name stands in column 5.
int split(unsigned long x)
{
    x ^= 0x9090909090909090;
    if (x == 1)
        abort();
    return (int)x;
}

int main(void)
{
    char *block = malloc(decoy(1));
    printf("%lx %x %d\n", constant(), split(0), block != NULL);
    for (int i = 0; i < 64; i++)
        printf("%02x", data[i]);
    return 7;
}

// Prints where its variables are, and whether address randomisation is on.
#include <stdio.h>
#include <sys/personality.h>

static void show(long argument)
{
    static int kept = 1;
    short local = 2;
    printf("%lu %lu %lu\n", (unsigned long)&argument, (unsigned long)&kept, (unsigned long)&local);
    local++;
    puts(personality(0xffffffff) & ADDR_NO_RANDOMIZE ? "fixed" : "random");
}

int main(void)
{
    show(0);
    return 0;
}

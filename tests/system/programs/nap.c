// Lasts long enough for a progress line.
#include <stdio.h>
#include <unistd.h>

int main(void)
{
    for (int i = 0; i < 15; i++)
        usleep(100 * 1000);
    fputs("awake\n", stderr);
    return 0;
}

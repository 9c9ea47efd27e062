// Puts a block that is too large to be noted over a freed one, 16 bytes behind a page's start.
#include <malloc.h>
#include <stdint.h>

int main(void)
{
    mallopt(M_MMAP_MAX, 0);
    char *first = malloc(24);
    char *filling = malloc(2 * 4096 - (uintptr_t)(first + 32) % 4096);
    free(malloc(5000));
    int *huge = malloc(9L << 30);
    if (!huge) // a small machine refuses it
        return 2;
    *huge = 1;
    return !filling || (uintptr_t)huge % 4096 != 16; // looked at
}

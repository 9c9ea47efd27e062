#include <stdlib.h>

int main(void)
{
    int pending;
    int *items = calloc(3, sizeof(*items));
    int *end = items + 3;
    *end = 1;
    free(items);
    pending = 0;
    return pending;
}

// A library. FACTOR makes different ones of the same size.
#ifndef FACTOR
#define FACTOR 2
#endif

static int factor;

__attribute__((constructor)) static void set_up(void)
{
    factor = FACTOR;
}

__attribute__((destructor)) static void tear_down(void)
{
    factor = 0;
}

int scale(int number, int (*adjust)(int))
{
    int product = number * factor;
    return adjust(product);
}

// Results in rax, xmm0 and st0. The bits of rax above a narrow result are junk.
#include <stdbool.h>

static void nothing(int *count)
{
    ++*count; //> $return = nil
}

static signed char narrow(int wide)
{
    return (signed char)wide; //> $return = -2
}

static bool is_even(int n)
{
    return n % 2 == 0; //> $return = true
}

static float half(float x)
{
    return x / 2; //> $return = 1.5
}

static double quarter(double x)
{
    return x / 4; //> $return = 0.75
}

static long double eighth(long double x)
{
    return x / 8; //> $return = 0.375
}

static const char *greeting(void)
{
    return "hello"; //> $return = "hello"
}

int main(void)
{
    int count = narrow(0x1234fe) + is_even(4);
    nothing(&count);
    long double sum = half(3) + quarter(3) + eighth(3);
    return count + (sum != 2.625L) + (*greeting() != 'h'); //> $return = 0
}

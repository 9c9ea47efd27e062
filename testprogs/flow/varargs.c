// Recording leaves the unnamed arguments, in registers and on the stack, as they were.
//! varies: rest
#include <stdarg.h>

static double weighted(int pairs, ...)
{
    va_list rest;
    va_start(rest, pairs); //> $arguments = (pairs: 7)
    double sum = 0;
    for (int i = 0; i < pairs; i++) {
        int count = va_arg(rest, int);
        double weight = va_arg(rest, double);
        //> each count = 1; 2; 3; 4; 5; 6; 7
        //> #-1 weight = 2.0
        sum += count * weight;
    }
    va_end(rest);
    return sum; //> $return = 24.5
}

int main(void)
{
    return weighted(7, 1, 0.5, 2, 0.5, 3, 0.5, 4, 0.5, 5, 0.5, 6, 0.5, 7, 2.0) != 24.5;
}

// Floats have the shortest text that reads back the same, and JSON has no NaN.
#include <float.h>
#include <math.h>

int main(void)
{
    float tenth = 0.1F, largest = FLT_MAX;
    double sum = 0.1 + 0.2, whole = 2, least = DBL_TRUE_MIN, minus_zero = -0.0;
    double not_a_number = NAN, above = INFINITY;
    float below = -INFINITY;
    long double long_tenth = 0.1L, precise = 1.000000000000000001L;
    //> tenth = 0.1
    //> kind(tenth) = Float
    //> largest = 3.4028235e+38
    //> sum = 0.30000000000000004
    //> whole = 2.0
    //> least = 5e-324
    //> minus_zero = -0.0
    //> not_a_number = NaN
    //> kind(not_a_number) = Raw
    //> above = inf
    //> below = -inf
    //> long_tenth = 0.1
    //> kind(long_tenth) = Raw
    //> precise = 1.000000000000000001
    return 0;
}

#include "tracer/probe/number.h"

wide wide_divide(wide dividend, wide divisor, wide *rest)
{
    if (!((dividend | divisor) >> 64)) {
        *rest = (uint64_t)dividend % (uint64_t)divisor;
        return (uint64_t)dividend / (uint64_t)divisor;
    }
    wide quotient = 0;
    for (int bit = 127; bit >= 0; bit--) {
        if (dividend >> bit >= divisor) {
            dividend -= divisor << bit;
            quotient |= (wide)1 << bit;
        }
    }
    *rest = dividend;
    return quotient;
}

// Integers of every width are exact at their limits.
#include <limits.h>
#include <stdint.h>

int main(void)
{
    signed char tiny = SCHAR_MIN;
    unsigned char byte = UCHAR_MAX;
    short low = SHRT_MIN;
    unsigned short high = USHRT_MAX;
    int plain = INT_MIN;
    unsigned natural = UINT_MAX;
    long long longest = LLONG_MIN;
    uint64_t beyond_double = 9007199254740993;
    uint64_t last_signed = INT64_MAX;
    uint64_t all_ones = UINT64_MAX;
    //> tiny = -128
    //> byte = 255
    //> low = -32768
    //> high = 65535
    //> plain = -2147483648
    //> natural = 4294967295
    //> longest = -9223372036854775808
    //> beyond_double = 9007199254740993
    //> last_signed = 9223372036854775807
    //> kind(last_signed) = Int
    //> all_ones = 18446744073709551615
    //> kind(all_ones) = BigInt
    return 0;
}

// A struct that stores its numbers big-endian shows the numbers, not their bytes read backwards.
//! compilers: gcc
#include <stdint.h>

enum kind { PLAIN = 1, URGENT = 256 };

struct __attribute__((scalar_storage_order("big-endian"))) header {
    uint16_t port;
    int delta;
    unsigned version : 4, length : 12;
    unsigned char low : 3;
    signed char high : 5;
    float ratio;
    short pair[2];
    enum kind kind;
};

int main(void)
{
    struct header h = { 80, -2, 4, 300, 5, -3, 1.5F, { 1, 2 }, PLAIN };
    //> h.port = 80
    //> h.delta = -2
    //> h.version = 4
    //> h.length = 300
    //> h.low = 5
    //> h.high = -3
    //> h.ratio = 1.5
    //> h.pair = [1, 2]
    //> h.kind = PLAIN
    return h.port != 80;
}

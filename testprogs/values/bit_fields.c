// Bit-fields keep their sign and their type, also across bytes and in a packed struct.
#include <stdbool.h>

enum gear { PARK, DRIVE, REVERSE };

struct status {
    unsigned ready : 1;
    int trim : 5;
    unsigned : 3;
    unsigned rpm : 14;
    bool lit : 1;
    enum gear gear : 2;
};

struct __attribute__((packed)) reading {
    unsigned char channel : 3;
    long long offset : 40;
    unsigned char check : 5;
};

int main(void)
{
    struct status status = { 1, -11, 9000, true, REVERSE };
    struct reading reading = { 5, -300000000000, 17 };
    //> status = {ready: 1, trim: -11, rpm: 9000, lit: true, gear: REVERSE}
    //> reading = {channel: 5, offset: -300000000000, check: 17}
    status.trim = 15;
    return 0; //> status = {ready: 1, trim: 15, rpm: 9000, lit: true, gear: REVERSE}
}

// A char is its number, and only arrays of plain char are text.
#include <stdbool.h>
#include <stdint.h>

int main(void)
{
    bool yes = true, no = false;
    char letter = 'a', high = (char)0xe9;
    char text[] = "hi";
    unsigned char bytes[] = "hi";
    signed char deltas[] = { -1, 1 };
    uint8_t octets[] = { 104, 105 };
    //> yes = true
    //> no = false
    //> letter = 97
    //> high = -23
    //> text = "hi"
    //> bytes = [104, 105, 0]
    //> deltas = [-1, 1]
    //> octets = [104, 105]
    return 0;
}

// clang describes a VLA, and a large struct that will be returned, as it does in optimised code.
#include <string.h>

struct large {
    long parts[4];
};

static struct large make(int last)
{
    struct large made = { 0 };
    made.parts[3] = last; //> made = {parts: [0, 0, 0, 0]}
    //> $arguments = (last: 3)
    //> $return = {parts: [0, 0, 0, 3]}
    return made;
}

static int cleared(int count)
{
    int cells[count];
    memset(cells, 0, sizeof(cells));
    int at = 0; //> cells = [0, 0]
    while (at < count && !cells[at])
        at++;
    return at;
}

int main(void)
{
    return make(3).parts[3] + cleared(2) != 5;
}

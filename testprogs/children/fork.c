// A child's trace begins with the frames that it inherits, and it returns through them.
#include "../check.h"

static pid_t split(int heirloom)
{
    pid_t child = fork();
    if (child == 0)
        //> $process = child
        //> $stack = main > prepare > split
        //> $arguments = (heirloom: 8)
        puts("child"); //> $stdout = "child\n"
    return child;      //> each $process = first; child
}

static pid_t prepare(int seed)
{
    int doubled = 2 * seed;
    pid_t child = split(doubled);
    return child; //> each doubled = 8; 8
}

int main(void)
{
    pid_t child = prepare(4);
    if (child == 0)
        return 7; //> $return = 7
    CHECK(status_of(child) == 7);
    puts("parent"); //> $process = first
    return 0;
}

// A print larger than stdio's buffer appears once, between its neighbours.
#include <stdio.h>

int main(void)
{
    printf("head");         //> $stdout = "head"
    printf("<%10000d>", 1); //> $stdout = "<ANY 1>"
    printf("tail");         //> $stdout = "tail"
    return 0;
}

// Code in two files and in a header, with static functions of the same name.
#include "shapes.h"

static int helper(int n)
{
    return clamp(n, 5); //> $arguments = (n: 20)
}

int main(void)
{
    struct box box = { 4, 30 };
    int area = box_area(&box);
    return helper(area / 2) - 5; //> area = 40
}

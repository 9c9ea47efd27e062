#include "shapes.h"

static int helper(int side)
{
    return clamp(side, 10); //> $stack = main > box_area > helper
}

int box_area(const struct box *box)
{
    return box->width * helper(box->height); //> box = &{width: 4, height: 30}
}

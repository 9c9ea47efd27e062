#pragma once

struct box {
    int width, height;
};

int box_area(const struct box *box);

static inline int clamp(int value, int most)
{
    //> each value = 30; 20
    //> each $return = 10; 5
    return value < most ? value : most;
}

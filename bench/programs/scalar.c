// A loop over a few numbers, with no calls: a ball that bounces in a random wind.
//   scalar TICKS
#include <stdio.h>
#include <stdlib.h>

static long count_bounces(long ticks)
{
    unsigned long noise = 88172645463325252;
    double height = 40;
    int speed = 0;
    long bounces = 0;
    for (long tick = 0; tick < ticks; tick++) {
        noise = noise * 6364136223846793005 % 4294967291;
        int gust = (int)(noise % 3);
        speed -= gust;
        height += speed / 7.0;
        if (height < 0 && speed < 0) {
            speed = 20;
            bounces++;
        }
    }
    return bounces;
}

int main(int argc, char **argv)
{
    printf("%ld\n", count_bounces(argc > 1 ? strtol(argv[1], NULL, 10) : 1));
    return 0;
}

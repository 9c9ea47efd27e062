#include <unistd.h>

static int serve(int total)
{
    usleep(20000);
    return total + 1;
}

int main(void)
{
    for (int total = 0; total < 100;)
        total = serve(total);
    return 0;
}

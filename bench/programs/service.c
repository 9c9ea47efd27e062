// Computes until it is killed, for ctrace to attach to.
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>

static unsigned long next_noise(unsigned long noise)
{
    return noise * 6364136223846793005 % 4294967291;
}

int main(void)
{
    unsigned long noise = 88172645463325252, sum = 0;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY); // ctrace is not its ancestor, as Yama may demand
    puts("ready");
    fflush(stdout);
    while (noise) {
        noise = next_noise(noise);
        sum += noise;
    }
    return (int)(sum & 1);
}

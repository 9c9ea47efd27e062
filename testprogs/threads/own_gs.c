// A program may use the register in which the probe keeps its state.
#include "../check.h"

#include <asm/prctl.h>
#include <sys/syscall.h>

static long cells[] = { 11, 22 };

static long through_gs(void)
{
    long value;
    __asm__ volatile("mov %%gs:0, %0" : "=r"(value));
    return value; //> each value = 11; 11; 11; 22
}

static void *work(void *unused)
{
    CHECK(through_gs() == 11);
    CHECK(syscall(SYS_arch_prctl, ARCH_SET_GS, &cells[1]) == 0);
    return (void *)through_gs();
}

int main(void)
{
    CHECK(syscall(SYS_arch_prctl, ARCH_SET_GS, &cells[0]) == 0);
    CHECK(through_gs() == 11);
    CHECK(result_of(start_thread(work, 0)) == 22);
    CHECK(through_gs() == 11 && cells[1] == 22);
    return 0;
}

// A signal raised inside libc belongs to the line that called it.
//! exit: SIGABRT
#include <assert.h>

static void withdraw(int balance, int amount)
{
    //> #-1 $signal = SIGABRT
    //> #-1 $stderr = "ANYamount <= balanceANY"
    //> #-1 amount = 70
    assert(amount <= balance);
}

int main(void)
{
    withdraw(50, 70);
    return 0; //> $hits = 0
}

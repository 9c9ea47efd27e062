// A child calls the function before its parent does.
#include <sys/wait.h>
#include <unistd.h>

static int chosen(int who)
{
    return who;
}

int main(void)
{
    if (fork() == 0)
        return chosen(2);
    wait(NULL);
    return chosen(1) - 1;
}

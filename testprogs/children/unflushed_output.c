// A child inherits what stdout holds back, and prints it again. Its trace has those bytes too.
#include "../check.h"

int main(void)
{
    puts("twice"); //> $stdout = "twice\n"
    pid_t child = fork();
    if (child == 0)
        exit(0); //> $process = child
    return status_of(child);
}

// exit() in one thread ends the others wherever they are.
//! exit: 3
#include "crowd.h"

static void *quit(void *unused)
{
    puts("leaving"); //> $stdout = "leaving\n"
    exit(3);         //> $hits = 1
}

int main(void)
{
    start_crowd(3);
    return result_of(start_thread(quit, 0)); //> $return = open
}

// _exit runs nothing more, and still no step is lost.
//! exit: 200
#include <unistd.h>

int main(void)
{
    int status = 0;
    for (int i = 0; i < 100; i++)
        status += 2; //> $hits = 100
    _exit(status);   //> status = 200
}

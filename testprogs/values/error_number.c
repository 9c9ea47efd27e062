// A function that looks at errno shows it around the lines that may set it.
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

int main(void)
{
    int found = 0;
    errno = 0;
    strtol("99999999999999999999", NULL, 10);
    found += errno == ERANGE; //> errno = 34
    close(-1);
    found++; //> errno = 9
    return found != 2;
}

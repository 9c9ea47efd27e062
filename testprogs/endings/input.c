// The program reads its own stdin, and its status becomes ctrace's.
//! stdin: "12 thirty\n"
//! exit: 12
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    char line[16] = "";
    if (!fgets(line, sizeof(line), stdin))
        return 1;
    return (int)strtol(line, NULL, 10); //> line = "12 thirty\n"
}

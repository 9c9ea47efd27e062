// Sends small messages to itself through a pipe, and calls `report` once at the end.
//   syscalls CALLS
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void report(long bytes)
{
    printf("%ld\n", bytes);
}

int main(int argc, char **argv)
{
    long calls = argc > 1 ? strtol(argv[1], NULL, 10) : 2, bytes = 0;
    char message[16] = "a short message";
    int ends[2];
    if (pipe(ends) < 0)
        return 1;
    for (long call = 0; call < calls; call += 2) {
        bytes += write(ends[1], message, sizeof(message));
        bytes += read(ends[0], message, sizeof(message));
    }
    report(bytes);
    return 0;
}

// Makes system calls that fail, and that are neither input nor output.
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

int main(void)
{
    mkdir("missing/folder", 0700);
    close(-1);
    mmap(NULL, 0, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    kill(getpid(), 1000);
    return isatty(STDIN_FILENO);
}

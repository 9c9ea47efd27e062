// Maps a library as an emulator would, to read its code, and prints a sum of the bytes.
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PAGE = 4096 };

// The second page is where the linker puts the code.
int main(int argc, char **argv)
{
    int later = argc > 2, fd = open(argv[1], O_RDONLY);
    unsigned char *code =
        mmap(NULL, PAGE, PROT_READ | (later ? 0 : PROT_EXEC), MAP_PRIVATE, fd, PAGE);
    if (later)
        mprotect(code, PAGE, PROT_READ | PROT_EXEC);
    unsigned sum = 0;
    for (int i = 0; i < PAGE; i++)
        sum = sum * 31 + code[i];
    printf("%u\n", sum);
}

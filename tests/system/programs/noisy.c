// Full of what differs between any two runs, with one number that depends on the input.
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct record {
    long key, unset[4];
    int halves[6];
    char text[16];
};

static jmp_buf escape;

static struct record half_set(char *buffer)
{
    struct record made;
    made.key = 1;
    buffer[0] = 'x';
    return made;
}

static int halve(int number)
{
    if (number % 2)
        return number;
    return number / 2;
}

static void make_noise(void)
{
    char buffer[64];
    int leftovers[32];
    struct record copy = half_set(buffer);
    struct record *block = malloc(sizeof(*block));
    *block = copy;
    uintptr_t address = (uintptr_t)block;
    long also_address = (long)&copy;
    int process = getpid();
    printf("%p\n", (void *)block);
    free(block);
    block = malloc(sizeof(*block));
    char *text = malloc(40); // NOLINT(clang-analyzer-unix.Malloc)
    free(text);
    FILE *file = fopen("/dev/null", "w");
    fputs("nothing", file);
    fclose(file);
    if (!setjmp(escape))
        longjmp(escape, 1);
}

int main(int argc, char **argv)
{
    make_noise();
    make_noise();
    int n = (int)strtol(argv[1], NULL, 10);
    int half = halve(n);
    half += 1;
    printf("%d\n", half);
    if (strcmp(argv[2], "crash") == 0)
        abort();
    return 0;
}

// A small interpreter: machine SEED WORD... A word is a number, `+`, `/`, `print`, `=name` or a
// name. Its variables live in a hash table, whose order depends on the seed.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 7 };

static struct slot {
    const char *name;
    long value;
} table[SLOTS];

static unsigned seed;
static long stack[16];
static int height;

static unsigned hash_of(const char *name)
{
    unsigned hash = seed;
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * 16777619 >> 3;
    return hash;
}

static struct slot *slot_of(const char *name)
{
    unsigned index = hash_of(name) % SLOTS;
    while (table[index].name && strcmp(table[index].name, name) != 0)
        index = (index + 1) % SLOTS;
    table[index].name = name;
    return &table[index];
}

static long divide(long a, long b)
{
    if (b == 0) {
        fputs("division by zero\n", stderr);
        return -1;
    }
    return a / b;
}

static void execute(const char *word)
{
    if (*word >= '0' && *word <= '9') {
        stack[height++] = strtol(word, NULL, 10);
    } else if (*word == '=') {
        slot_of(word + 1)->value = stack[--height];
    } else if (*word == '+') {
        height--;
        stack[height - 1] += stack[height];
    } else if (*word == '/') {
        height--;
        stack[height - 1] = divide(stack[height - 1], stack[height]);
    } else if (strcmp(word, "print") == 0) {
        printf("%ld\n", stack[--height]);
    } else {
        stack[height++] = slot_of(word)->value;
    }
}

int main(int argc, char **argv)
{
    seed = (unsigned)strtol(argv[1], NULL, 10);
    for (int i = 2; i < argc; i++)
        execute(argv[i]);
    return 0;
}

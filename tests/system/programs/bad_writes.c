// Makes the mistake that its argument names. The comments name the lines for the tests.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct account {
    long number;
    int balance;
};

static int table[4], neighbour[4];
static volatile int four = 4;

static void past(void)
{
    int *row = malloc(4 * sizeof(*row)); // past: made
    for (int i = 0; i <= four; i++)
        row[i] = i; // past: bad
    free(row);
}

static void before(void)
{
    char *first = malloc(100), *text = malloc(100); // before: made
    text[3 - four] = 0;                             // before: bad
    first[0] = text[0] = 0;
}

static void freed(void)
{
    long *cells = malloc(64); // freed: made
    free(cells);              // freed: freed
    cells[four] = 1;          // freed: bad
}

static void copied(const char *name)
{
    char *copy = malloc(strlen(name)); // copied: made
    strcpy(copy, name);                // copied: bad
    free(copy);
}

static void printed(void)
{
    char *text = malloc(4);           // printed: made
    sprintf(text, "%d", four * 1000); // printed: bad
    free(text);
}

static void given(void)
{
    char *text = calloc(1, 100);   // given: made
    free(text);                    // given: freed
    four = (int)strlen(text + 50); // given: bad
}

static void global(void)
{
    neighbour[0] = 1;
    table[four] = 5; // global: bad
}

static void local(void)
{
    char spare[64] = "", tag[8];
    tag[four * 2] = spare[0]; // local: bad
}

static void fill(int *scores, int count)
{
    for (int i = 0; i < count; i++)
        scores[i] = -1; // callee: bad
}

static void callee(void)
{
    int *scores = malloc(4 * sizeof(*scores)); // callee: made
    struct account *account = malloc(sizeof(*account));
    account->balance = 500; // callee: set
    fill(scores, 3 * four - 1);
    four = account->balance;
}

static void aborts(void)
{
    char *text = malloc(24);              // aborts: made
    memset(text, 'x', (size_t)four * 10); // aborts: bad
    free(malloc(5000));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = { { "past", past },       { "before", before }, { "freed", freed },
                  { "printed", printed }, { "given", given },   { "global", global },
                  { "local", local },     { "callee", callee }, { "aborts", aborts } };
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++)
        if (strcmp(argv[argc - 1], cases[i].name) == 0)
            cases[i].run();
    if (strcmp(argv[argc - 1], "copied") == 0)
        copied(argv[argc - 1]);
    return 0;
}

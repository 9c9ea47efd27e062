// Shows text that does not compress, and that is new at each turn.
//   noise TURNS
#include <stdlib.h>

static void fill(char *text, size_t size)
{
    for (size_t i = 0; i + 1 < size; i++)
        text[i] = (char)('#' + random() % 56);
}

int main(int argc, char **argv)
{
    char text[4000] = "";
    for (long turns = strtol(argv[argc - 1], NULL, 10); turns; turns--)
        fill(text, sizeof(text));
    return 0;
}

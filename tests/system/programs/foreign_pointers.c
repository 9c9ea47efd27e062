// One variable points in turn to memory that is tracked, and to memory next to it that is not.
#include <stdlib.h>
#include <string.h>

static size_t measure(const char *text)
{
    size_t length = strlen(text);
    return length;
}

int main(int argc, char **argv)
{
    size_t total = 0;
    for (int turn = 0; turn < 3; turn++) {
        total += measure(argv[argc - 1]);
        total += measure(getenv("FIRST"));
        total += measure(strerror(turn + 1));
    }
    return !total;
}

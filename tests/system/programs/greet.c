// Prints its arguments, and has a value for each option to act on.
#include <stdio.h>

struct link {
    char mark;
    long id;
    struct link *next;
};

static long identify(const struct link *link)
{
    long id = link->id;
    return id;
}

int main(int argc, char **argv)
{
    struct link last = { 'z', 2, NULL };
    struct link first = { 'a', 1, &last };
    struct link *head = &first;
    int row[4] = { 1, 2, 3, 4 };
    const char *word = "greetings";
    double tenth = 0.1, endless = __builtin_inf();
    for (int i = 1; i < argc; i++)
        printf("[%s]", argv[i]);
    puts("hello");
    return (int)(identify(head) + identify(&last)) - 3; // all are set
}

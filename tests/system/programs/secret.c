// Handles $SECRET in login() alone, and then lets other code lie on what that has left.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct padded {
    char tag;
    char name[40];
    long number;
};

static char *kept;

static void login(void)
{
    char word[256];
    for (size_t at = 0; at + 16 < sizeof(word); at += 16)
        snprintf(word + at, 17, "%-16s", getenv("SECRET"));
    kept = strdup(word);
}

static void end_early(char *text)
{
    text[1] = '\0';
}

static void report(void)
{
    char unset[64];
    struct padded partly;
    memcpy(partly.name, "x", 2);
    partly.tag = 1;
    partly.number = 2;
    end_early(partly.name);
    unset[0] = '\0';
}

int main(void)
{
    login();
    report();
    return 0;
}

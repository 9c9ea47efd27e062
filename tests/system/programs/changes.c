// Values that change in all the ways that `ctrace history` has to follow.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    char name[8];
    struct node *next;
    int v;
    unsigned low : 3, high : 3;
};

static int count_one(void)
{
    static int tally;
    return ++tally;
}

static void set_through(int *target)
{
    int unrelated = 1;
    *target = 7;
    unrelated++;
}

static int set_last(int *place)
{
    return *place = 8;
}

static void set_blindly(void *hidden)
{
    memset(hidden, 0, sizeof(int));
}

static void fill(int *numbers)
{
    numbers[2] = 30;
}

static void relink(struct node *from, struct node *to)
{
    from->next = to;
    to->v = 22;
}

static void name_it(char *buffer, const char *word)
{
    size_t length = strlen(word);
    strcpy(buffer, word); // NOLINT(clang-analyzer-security.insecureAPI.strcpy)
    length++;
}

static char *relabel(char *label, const char *text)
{
    return stpcpy(label, text);
}

static int factorial(int n)
{
    int product = n;
    if (n > 1)
        product *= factorial(n - 1);
    return product;
}

int main(void)
{
    int x = 1;
    set_through(&x);
    set_last(&x);
    set_blindly(&x);
    int a[200] = { 1, 2, 3 };
    fill(a);
    struct node third = { "c", NULL, 3 }, second = { "b", &third, 2 };
    struct node first = { "a", &second, 1 };
    struct node *p = &first;
    second.v = 20;
    first.high = 5;
    relink(p, &third);
    name_it(first.name, "far too long\033[m");
    relabel(second.name, "spills over");
    count_one();
    count_one();
    return factorial(3) - 6;
}

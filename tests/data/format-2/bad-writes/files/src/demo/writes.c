#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct item {
    char name[8];
    unsigned count : 5;
    enum { NEW, SOLD } state;
    struct item *next;
};

static int cells[1000];

static struct item *add(struct item *list, const char *name, int count)
{
    struct item *item = malloc(sizeof(*item));
    strcpy(item->name, name);
    item->count = count;
    item->next = list;
    cells[700] += count;
    return item;
}

int main(int argc, char **argv)
{
    struct item *list = add(add(NULL, "pear", 2), argv[0] + 2, 3), copy;
    int total = 0, *few = calloc(2, sizeof(*few));
    memcpy(&copy, list, sizeof(copy));
    for (struct item *at = &copy; at; at = at->next)
        total += at->count;
    printf("%d\n", total);
    if (argc == 1)
        return 0;
    few[2] = total;
    free(few);
    return list->next->next->count;
}

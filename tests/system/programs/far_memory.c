// Changes memory that lies further from its variables than a step shows.
#include <stdlib.h>
#include <string.h>

struct node {
    int value;
    struct node *next;
};

static void spoil(struct node *node)
{
    while (node->next)
        node = node->next;
    node->value = -1;
}

int main(void)
{
    int *cells = calloc(1000, sizeof(*cells));
    struct node *list = NULL;
    for (int i = 0; i < 9; i++) {
        struct node *node = malloc(sizeof(*node));
        *node = (struct node){ i + 1, list };
        list = node;
    }
    cells[700] = 7;
    memcpy(cells + 699, (int[]){ 1, 2, 3 }, (size_t)list->value + 3);
    spoil(list);
    return cells[700] != 2;
}

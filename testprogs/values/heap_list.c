// A list on the heap is shown as far as --depth reaches, with the text in its last node.
//! options: --depth 3
#include <stdlib.h>

struct cell {
    int value;
    const char *label;
    struct cell *next;
};

static struct cell *push(struct cell *next, int value)
{
    struct cell *cell = calloc(1, sizeof(*cell));
    if (!cell)
        abort();
    *cell = (struct cell){ value, "cell", next };
    return cell; //> each $return->value = 0; 10; 20; 30
}

int main(void)
{
    static struct cell *list;
    for (int i = 0; i < 4; i++)
        list = push(list, i * 10);
    list->next->next->value++; //> list->next->next = &{value: 10, label: "cell", next: ADDRESS}
    return 0;                  //> list->next->next->value = 11
}

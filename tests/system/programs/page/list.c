// A list that is edited far from any variable.
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

static struct node *reverse(struct node *node)
{
    if (!node->next) {
        return node;
    }
    struct node *rest = reverse(node->next);
    node->next->next = node;
    node->next = NULL;
    return rest;
}

int main(void)
{
    struct node *head = calloc(1, sizeof(*head)), *tail = head;
    while (tail->value < 60) {
        struct node *node = calloc(1, sizeof(*node));
        node->value = tail->value + 10;
        tail = tail->next = node;
    }
    head->next->next->next = head->next->next->next->next; // whole
    head = reverse(head);
    head->next->next->next->next->value += 1;
    return 0;
}

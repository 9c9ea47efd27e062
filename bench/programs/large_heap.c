// Fills a large heap with nodes, and then changes them in a random order.
//   large_heap MEGABYTES CHANGES
#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *other;
    long counts[3];
};

int main(int argc, char **argv)
{
    size_t count = (argc > 2 ? strtoul(argv[1], NULL, 10) : 1) * 1000000 / sizeof(struct node);
    long changes = argc > 2 ? strtol(argv[2], NULL, 10) : 1;
    struct node *nodes = malloc(count * sizeof(*nodes)), *node = nodes;
    if (!nodes)
        return 1;
    for (size_t i = 0; i < count; i++) {
        node = &nodes[i];
        *node = (struct node){ &nodes[(i * 7919 + 1) % count], { (long)i } };
    }
    for (long change = 0; change < changes; change++) {
        long turn = change % 3;
        node->counts[turn] += change;
        node = node->other;
        if (turn == 2)
            node = &nodes[(size_t)(node->counts[0] + change) % count];
    }
    printf("%ld\n", node->counts[0]);
    free(nodes);
    return 0;
}

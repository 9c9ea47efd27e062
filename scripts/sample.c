// What scripts/run records when it is given nothing else.
#include <stdio.h>

struct item {
    const char *name;
    int count, cents;
};

static int cost(const struct item *item)
{
    int cents = item->count * item->cents;
    return item->count >= 10 ? cents * 9 / 10 : cents;
}

int main(void)
{
    struct item order[] = { { "bolt", 12, 25 }, { "hinge", 2, 340 } };
    int total = 0;
    for (int i = 0; i < 2; i++) {
        total += cost(&order[i]);
        printf("with the %ss: %d cents\n", order[i].name, total);
    }
    return 0;
}

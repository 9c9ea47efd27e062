// Numbers of each type, which change at random, for comparing expressions and writes with gdb's.
#include <stdbool.h>
#include <stdlib.h>

struct node {
    short small;
    unsigned long large;
    int field : 5;
    struct node *next;
};

static unsigned state = 12345;
int table[8];
struct node nodes[4];

static int draw(void)
{
    state = state * 1103515245 + 12345;
    return (int)(state ^ state >> 13);
}

static void store(int *place, int value)
{
    *place = value;
}

// Each write changes its object, as a watchpoint notices no other.
static void change_one(int serial)
{
    unsigned choice = (unsigned)draw() % 64;
    struct node *node = &nodes[choice % 4];
    if (choice < 16)
        table[choice % 8] = serial;
    else if (choice < 32)
        store(table + choice % 8, serial);
    else if (choice < 48)
        node->next->large = (unsigned long)serial;
    else
        *node = (struct node){ (short)serial, (unsigned long)-serial, serial % 16, node->next };
}

static int look(void)
{
    signed char sc = (signed char)draw();
    unsigned char uc = (unsigned char)draw();
    short s = (short)draw();
    unsigned short us = (unsigned short)draw();
    int i = draw() % 1000;
    unsigned u = (unsigned)draw();
    long l = (long)draw() * 4099;
    unsigned long ul = (unsigned long)draw() * (unsigned long)draw();
    double d = draw() % 4096 / 8.0;
    bool b = draw() & 1;
    struct node *p = &nodes[u % 4];
    return sc + uc + s + us + i + (int)l + (int)ul + (int)d + b + p->small; // looks
}

int main(void)
{
    int sum = 0;
    for (int i = 0; i < 4; i++)
        nodes[i].next = &nodes[(i + 1) % 4];
    for (int serial = 1; serial <= 200; serial++) {
        change_one(serial);
        if (serial % 50 == 0)
            sum ^= look();
    }
    return sum == 1; // ends
}

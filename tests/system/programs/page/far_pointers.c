// Pointers far into a long array, into the middle of a freed block, and in a union.
#include <stdlib.h>

struct small {
    long first, second;
};

struct wrong {
    struct small head;
    long third;
};

static int many[50000];

static int long_array(void)
{
    int *far = many + 30003;
    far[1] = 7;
    return *far; // far
}

static int freed_block(void)
{
    long *block = malloc(64), *middle = block + 3;
    free(block);
    return middle != block; // freed
}

static struct small *through_union(void)
{
    union {
        void *any;
        struct wrong *wrong;
    } either = { calloc(1, sizeof(struct wrong) + 1) };
    return either.any;
}

int main(void)
{
    long_array();
    freed_block();
    struct small *small = through_union();
    return (int)small->second; // small
}

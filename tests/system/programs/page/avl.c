// An AVL tree that takes all four kinds of rotation.
#include <stdlib.h>

struct node {
    int key;
    struct node *left, *right;
    int height;
};

#define HEIGHT(node) ((node) ? (node)->height : 0)
#define LEAN(node) (HEIGHT((node)->left) - HEIGHT((node)->right))
#define MEASURE(node) ((node)->height = 1 + HEIGHT(LEAN(node) > 0 ? (node)->left : (node)->right))

static struct node *rotate_right(struct node *top)
{
    struct node *child = top->left;
    top->left = child->right;
    child->right = top;
    MEASURE(top), MEASURE(child); // turned
    return child;
}

static struct node *rotate_left(struct node *top)
{
    struct node *child = top->right;
    top->right = child->left;
    child->left = top;
    MEASURE(top), MEASURE(child);
    return child;
}

static struct node *insert(struct node *node, int key)
{
    if (!node) {
        node = calloc(1, sizeof(*node));
        node->key = key;
    } else {
        struct node **link = key < node->key ? &node->left : &node->right;
        *link = insert(*link, key);
    }
    MEASURE(node);
    if (LEAN(node) > 1) {
        node->left = LEAN(node->left) < 0 ? rotate_left(node->left) : node->left;
        node = rotate_right(node);
    }
    if (LEAN(node) < -1) {
        node->right = LEAN(node->right) > 0 ? rotate_right(node->right) : node->right;
        node = rotate_left(node);
    }
    return node;
}

int main(int argc, char **argv)
{
    int wanted = argc > 1 ? atoi(argv[1]) : 10;
    int keys[] = { 10, 20, 30, 40, 50, 25, 5, 3, 8, 22 }, count = 0;
    struct node *root = NULL;
    while (count < wanted) {
        root = insert(root, count < 10 ? keys[count] : 100 + count * 37 % 101);
        count++; // balanced
    }
    return 0;
}

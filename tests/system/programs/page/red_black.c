// A left-leaning red-black tree whose leaves share one sentinel.
#include <stdlib.h>

struct node {
    int key;
    enum { RED, BLACK } colour;
    struct node *left, *right;
};

static struct node *nil;

static struct node *rotate(struct node *top, struct node **down, struct node **across)
{
    struct node *child = *down;
    *down = *across;
    *across = top;
    child->colour = top->colour;
    top->colour = RED;
    return child;
}

static struct node *insert(struct node *node, int key)
{
    if (node == nil) {
        node = malloc(sizeof(*node));
        *node = (struct node){ key, RED, nil, nil };
        return node;
    }
    struct node **link = key < node->key ? &node->left : &node->right;
    *link = insert(*link, key);
    if (node->right->colour == RED && node->left->colour == BLACK)
        node = rotate(node, &node->right, &node->right->left);
    if (node->left->colour == RED && node->left->left->colour == RED)
        node = rotate(node, &node->left, &node->left->right);
    if (node->left->colour == RED && node->right->colour == RED) {
        node->left->colour = node->right->colour = BLACK;
        node->colour = RED; // flipped
    }
    return node;
}

int main(void)
{
    struct node *root = nil = calloc(1, sizeof(*nil));
    nil->colour = BLACK;
    for (int i = 1; i <= 12; i++) {
        root = insert(root, i * 37 % 61);
        root->colour = BLACK; // balanced
    }
    return 0;
}

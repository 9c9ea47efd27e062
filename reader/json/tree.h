// One event's JSON as a tree, with numbers kept as text so that none loses a digit.
#pragma once
#include "base/arena.h"
#include "reader/json/splitter.h"

enum node_kind { NODE_NULL, NODE_BOOL, NODE_NUMBER, NODE_STRING, NODE_ARRAY, NODE_OBJECT };

struct json_node {
    uint16_t kind; // enum node_kind
    uint16_t key_size;
    uint32_t size; // bytes of `text`, number of children, or the truth of a NODE_BOOL
    const char *key;
    union {
        const char *text; // not terminated
        struct json_node *first;
    };
    struct json_node *next;
};

// All zeros is a parser that is ready.
struct tree_parser {
    struct yajl_handle_t *yajl;
    struct arena arena;
    struct span span;
    const char *key;
    size_t key_size, node_count, depth;
    struct json_node *root;
    struct {
        struct json_node *node, **end;
    } open[MAX_EVENT_NESTING + 1];
};

// Parses the span that lies ahead of `input`. The tree points into it, and lasts until the next.
MUST_USE struct error *tree_parse(struct tree_parser *parser, const struct input *input,
                                  struct span span, const struct json_node **root);
void tree_parser_free(struct tree_parser *parser);

#define node_each(child, parent)                                                                   \
    for (const struct json_node *child = (parent)->first; child; (child) = (child)->next)

static inline bool node_has_key(const struct json_node *node, const char *key)
{
    return node->key_size == strlen(key) && memcmp(node->key, key, strlen(key)) == 0;
}

// These take NULL, and nodes of any kind.

static inline const struct json_node *node_member(const struct json_node *object, const char *key)
{
    if (object && object->kind == NODE_OBJECT)
        node_each(child, object) {
            if (node_has_key(child, key))
                return child;
        }
    return NULL;
}

static inline bool node_is_text(const struct json_node *node, const char *text)
{
    return node && node->kind == NODE_STRING && node->size == strlen(text) &&
           memcmp(node->text, text, strlen(text)) == 0;
}

static inline bool node_is_true(const struct json_node *node)
{
    return node && node->kind == NODE_BOOL && node->size;
}

// Returns false unless the text is all decimal digits, and fits.
bool digits_to_number(const char *text, size_t size, uint64_t *number);

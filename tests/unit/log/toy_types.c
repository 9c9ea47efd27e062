#include "tests/unit/log/toy_types.h"

static struct debug_type long_type = { DEBUG_SIGNED, "long", &long_type, 8, .is_signed = true };
static struct debug_type char_type = { DEBUG_CHAR, "char", &char_type, 1, .is_signed = true };
static struct debug_type function = { DEBUG_FUNCTION, "void (void)", .plain = &function };
static const struct debug_member node_members[] = {
    { "v", &long_type, .offset = offsetof(struct toy_node, v) },
    { "next", &toy_node_pointer, .offset = offsetof(struct toy_node, next) },
};
static struct debug_type node = {
    DEBUG_STRUCT,     "struct node", &node, sizeof(struct toy_node), .members = node_members,
    .member_count = 2
};

// As in a log, a pointer has its target in `element`.
struct debug_type toy_int = { DEBUG_SIGNED, "int", &toy_int, 4, .is_signed = true };
struct debug_type toy_int_pointer = { DEBUG_POINTER, "int *", &toy_int_pointer, 8,
                                      .element = &toy_int };
struct debug_type toy_ints = {
    DEBUG_ARRAY, "int[4]", &toy_ints, 16, .element = &toy_int, .count = 4
};
struct debug_type toy_text = { DEBUG_POINTER, "char *", &toy_text, 8, .element = &char_type };
struct debug_type toy_chars = { DEBUG_ARRAY,           "char[8]", &toy_chars, 8,
                                .element = &char_type, .count = 8 };
struct debug_type toy_node_pointer = { DEBUG_POINTER, "struct node *", &toy_node_pointer, 8,
                                       .element = &node };
struct debug_type toy_callback = { DEBUG_POINTER, "void (*)(void)", &toy_callback, 8,
                                   .element = &function };

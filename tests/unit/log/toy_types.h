// The types of the toy's variables.
#pragma once
#include "values/types/debug_type.h"

struct toy_node {
    int64_t v;
    uint64_t next;
};

// int, int *, int[4], char *, char[8], struct node *, and void (*)(void).
extern struct debug_type toy_int, toy_int_pointer, toy_ints, toy_text, toy_chars, toy_node_pointer,
    toy_callback;

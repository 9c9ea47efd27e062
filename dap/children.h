// The tree of values that an editor unfolds: a frame's variables, and an object's parts.
#pragma once
#include "dap/handles.h"
#include "dap/position.h"

// The texts are valid until the evaluator enters a frame anew, or the next child is taken.
struct child {
    const char *name, *expression; // the second may be NULL
    struct operand operand;
    const struct value *value; // if it is not that of the operand
};

// The evaluator is in the parent's frame.
uint64_t children_count(struct editor_position *position, const struct reference *parent);
// Returns false if that one is not listed.
bool children_take(struct editor_position *position, const struct reference *parent, uint64_t index,
                   struct child *ret);

// Sets what *ret has of an object, unless the child has no children. Its name lies in `room`.
bool children_open(struct evaluator *evaluator, const struct child *child, struct reference *ret,
                   struct buffer *room);

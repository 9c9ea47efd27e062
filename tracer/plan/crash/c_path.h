// Spells the way from a variable to a part of it, or to what it points to.
#pragma once
#include "base/arena.h"
#include "dwarf/types/debug_type.h"

struct c_path {
    struct arena *arena;
    const char *text;
    bool is_target; // the path stands for *text
    struct debug_type *type;
    uint64_t offset; // of what is looked for, in that type
};

const char *c_path_text(const struct c_path *path);

// Takes an element of an array, or of what a pointer points to. NULL is an index that is not known.
void c_path_index(struct c_path *path, const int64_t *index);

// Goes into the member that holds the offset. Fails if there is none, or several may be meant.
bool c_path_enter_member(struct c_path *path);

// Likewise in an array, whose elements must have a size.
void c_path_enter_element(struct c_path *path);
// Goes on to the scalar of this size that starts at the offset.
bool c_path_enter_scalar(struct c_path *path, uint64_t size);

// The bytes of an object that are worth copying, and the pointers among them.
#pragma once
#include "values/shape/shape.h"

struct layout {
    table_ref ref; // 0 if the tables are full
    struct table_layout table;
    const struct table_span *spans;
    struct table_pointer *pointers; // in the order in which a walk over the type meets them
    struct shape **pointer_shapes;
    uint32_t *code; // where in a packed copy its pointers to functions are
    uint32_t code_count;
    uint32_t reach; // how many levels of its pointers have layouts, plus one
};

// The layout of a shape that is not dynamic, with those of `depth` levels of pointers behind it.
const struct layout *shape_layout(struct shapes *shapes, struct shape *shape, uint32_t depth);

// How many bytes of a value that has no parts are needed to show it.
uint64_t layout_leaf_size(const struct shapes *shapes, const struct shape *leaf);

// Where the `size` bytes at `offset` are in a packed copy, or -1 if they were left out.
int64_t layout_packed_at(const struct layout *layout, uint64_t offset, uint64_t size);

// Copies a variable and what it points to, nearest values first, within its budget.
#pragma once
#include "values/walk/walker.h"

enum { MOST_DIMENSIONS = 8, MOST_ASSEMBLED = 256 };

struct walk_root {
    const struct table_layout *layout; // of the variable; if it is a VLA, of its static elements
    uint32_t budget;                   // values to keep
    uint64_t address;
    const uint8_t *assembled; // its bytes, if it is not in memory
    const uint64_t *dimensions;
    uint32_t dimension_count;
    bool points_to_dimensions; // they are those of what it points to
    bool is_unchecked;         // its address may be garbage
    bool is_local;
    bool follows_nothing;
};

// Adds only its dimensions.
bool walk_place(struct walker *walker, const struct walk_root *root);

// Fails if the variable itself cannot be read.
bool walk_variable(struct walker *walker, const struct walk_root *root);

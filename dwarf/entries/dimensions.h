// The dimensions of an array, as far as its DIEs give them without an expression.
#pragma once

#include "dwarf/entries/die.h"

enum { HIGHEST_RANK = 64 };

// Gives the ids of an array's dimensions in the order in which they nest in memory, outermost
// first. Returns how many there are, or 0 if that is too many.
unsigned array_dimensions(const struct die *array, uint64_t ids[HIGHEST_RANK]);

struct array_limit {
    struct attribute attribute;
    uint64_t to_count; // what to add to get the number of elements
};

// The attribute that gives the length of one dimension.
struct array_limit subrange_limit(const struct die *subrange);

// The length of one dimension of an array, as far as it shows without reading an expression.
enum array_length subrange_length(const struct die *subrange, uint64_t *count);

// Goes through the elements of a library's container. Its words may be garbage, so every read is
// checked and every walk is bounded.
#pragma once
#include "values/walk/walker.h"

enum { MOST_ELEMENT_BYTES = 256 }; // of those that are put together

struct collection {
    const struct table_container *container;
    uint64_t words[8];
    uint64_t length;
    uint64_t data; // its first element or node
    bool is_in_a_row;
    uint64_t index, node, place, height;
};

// Returns false if the container's bytes make no sense.
bool collection_open(struct walker *walker, const struct table_container *container,
                     const uint8_t *bytes, struct collection *collection);

// The address of the next element, or 0 if it is not there or has been put into `assembled`.
// *is_assembled tells those two apart.
uint64_t collection_next(struct walker *walker, struct collection *self,
                         uint8_t assembled[MOST_ELEMENT_BYTES], bool *is_assembled);

// How far the memory behind a pointer reaches.
#pragma once
#include "values/walk/walker.h"

// Whether a heap block that was `known` to hold one type, or nothing, takes the `wanted` one.
bool block_type_gives_way(const struct walker *walker, const struct table_type *known,
                          const struct table_type *wanted);

// The end of the array of `wanted` that holds the address, in a live region; 0 if there is none.
// A pointer to the start of a heap block also says what the block holds, if it `sets_block_type`.
uint64_t region_array_end(struct walker *walker, struct region *region, uint64_t address,
                          const struct table_type *wanted, bool sets_block_type);

// One part of a variable in both runs, and whether the program has written it in either.
#pragma once
#include "query/diff/noise.h"

// What is known of a value that has no earlier one to be held against.
enum origin {
    ORIGIN_UNSET,  // it may be whatever was in memory
    ORIGIN_PASSED, // it is set, but a text that it points to may be a buffer to be filled
    ORIGIN_SET,
};

struct pair {
    const struct value *now[2], *earlier[2];
    enum origin origin;
    bool is_behind_pointer;
    bool is_garbage;   // the recorder says so
    bool is_tracked;   // it lies in a block that the recorder would mark if it were freed
    uint64_t offset;   // from the latest pointer's target
    uint64_t position; // tells the members and elements of that, or of the variable, apart
};

static inline bool pair_is_new(const struct pair *pair)
{
    return !pair->earlier[0] || !pair->earlier[1];
}

bool pair_is_written(const struct pair *pair);

// A closer look at two strings that have passed that test, and first differ at these offsets.
bool pair_text_is_written(const struct noise *noise, const struct pair *pair, const size_t at[2]);

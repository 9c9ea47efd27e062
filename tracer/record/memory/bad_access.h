// Judges writes and uses of blocks, and finds the words for the bad ones. In doubt it says nothing.
#pragma once
#include "tracer/plan/writes/array_bounds.h"
#include "tracer/record/memory/state.h"

struct access {
    const struct running *running;
    struct hook *hook; // NULL for a call of the allocator
    uint64_t address, size;
    uint64_t source; // what it is a copy of, or 0
    uint64_t known;  // one more than the index of the known function that has made it, or 0
};

// Each returns the error if it is the first of its line, and else NULL.

// For a write that does not lie inside one live block. Sets *is_bad if it is a bad one.
const struct memory_error *access_judge_heap(struct tracker *tracker, const struct access *access,
                                             bool *is_bad);
// For a write that is meant for this variable, which lies at `start`.
const struct memory_error *access_judge_variable(struct tracker *tracker,
                                                 const struct access *access,
                                                 const struct array_bound *bound, uint64_t start);
// For a pointer that a function has gone through, or has been given to free.
const struct memory_error *access_judge_use(struct tracker *tracker, const struct access *access);

// A pointer does not show which of the blocks at its address it was made for.
void access_add_doubt(const struct tracker *tracker, const struct heap_block *block,
                      struct buffer *text);

// The bytes of an optimised function's frame that none of its instructions can write. The compiler
// has dropped the stores to a variable that lies there, but may still give its place.
#pragma once
#include "tracer/plan/frame/frame_offsets.h"

typedef VECTOR(struct frame_span) span_list;

// All zeros has looked at no function.
struct frame_stores {
    const struct function_plan *function;
    bool is_unknown;
    span_list stored;      // sorted, and none touches the next
    VECTOR(int64_t) taken; // the places whose address is taken, or that an index counts from
};

// Adds the parts of an object that nothing writes. One that `is_whole` is no part of another.
void frame_stores_find_gaps(struct frame_stores *self, const struct function_plan *function,
                            struct frame_span object, bool is_whole, span_list *gaps);
void frame_stores_free(struct frame_stores *self);

// Looks back in one thread, for the steps of a frame and the calls that it has made.
#pragma once
#include "query/search.h"
#include "query/step_place.h"

struct frame_at {
    struct step_place place;
    uint32_t thread;
    size_t depth;
};

// Sets *ret to the frame's latest step before *ret, which may be its call. `run` needs no memory.
MUST_USE struct error *find_earlier_step(struct run *run, struct frame_at *ret, bool *is_found);

struct past_call {
    struct frame_at last_step;
    uint64_t called_at;
};

// The latest call of the frame's line that has returned before step `end`, or right behind the one
// before that. It leaves `with_memory` at the return.
MUST_USE struct error *find_returned_call(struct run *run, struct run *with_memory,
                                          const struct frame_at *caller, uint64_t end,
                                          struct past_call *ret, bool *is_found);

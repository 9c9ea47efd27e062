// What all of a log is recorded under.
#pragma once
#include "log/codec.h"
#include "values/shape/shape.h"

struct log_head {
    struct value_limits limits;
    bool is_near; // it holds no byte that a step does not show
    bool forgets; // each chunk starts knowing nothing of memory, so it can do without the others
    // If the start of the run is missing: so many steps are. The first `lead_in` steps of the log
    // are among them: the calls that were open then, and the lines that made them.
    uint64_t dropped, lead_in;
};

void log_head_put(struct buffer *out, const struct log_head *head);
struct log_head log_head_take(struct cursor *cursor);

// Finds where each event of the one JSON array begins and ends, without parsing it.
#pragma once
#include "reader/json/input.h"
#include "reader/json/limits.h"

enum array_state { ARRAY_UNOPENED, ARRAY_OPEN, ARRAY_CLOSED, ARRAY_CUT_OFF };

// Open `input`; the rest starts as zeros.
struct splitter {
    struct input input;
    enum array_state state;
    bool has_byte_order_mark;
    bool last_step_is_torn; // ARRAY_CUT_OFF: what is lost may have belonged to the latest Step
};

struct span {
    const char *text; // in the input's window
    size_t size;
    unsigned nesting;
};

// Moves the input to the first byte of the next event, unless the array is then no longer open.
MUST_USE struct error *splitter_advance(struct splitter *splitter);

// Measures the event that lies ahead, unless it turns out to be cut off. Does not move past it.
MUST_USE struct error *splitter_measure(struct splitter *splitter, struct span *span);

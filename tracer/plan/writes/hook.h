// A point of a function at which the probe reports what is done to memory. The tables that the
// probe goes by are in tracer/probe/hook_tables.h.
#pragma once

#include "tracer/plan/core/plan_types.h"
#include "tracer/probe/hook_tables.h"

enum hook_timing { HOOK_AT_DOOR, HOOK_BEFORE, HOOK_AFTER };

// A copy is found if so few instructions lie between its load and its store.
enum { COPY_REACH = 12 };

// What the recorder reads at every store comes first, so that it takes few lines of the cache.
struct hook {
    uint8_t timing, action, size;
    bool is_in_frame;          // its store goes to a fixed place in its own frame
    bool is_plain;             // it stores 1, 2, 4 or 8 bytes, and has no `array`
    bool copies_variable;      // of its own frame
    uint8_t stores_since_load; // of a copy
    uint8_t masked_bytes;      // a bit for each byte of a copy that it sets, as a bit-field's
    // The first store of a call lies so far below the CFA. It is 0 for any other.
    uint32_t frame_distance;
    // The line that is blamed. With no path, that is the running line.
    uint32_t line;
    const char *path;
    struct shape *pointer;           // the type of the variable that it sets, if that is a pointer
    const struct array_bound *array; // see array_bounds.h; NULL if none is proven
    const struct function_plan *function;
    uint64_t address;         // of its instruction
    const struct site *place; // see hook_place()
    table_ref table;
};

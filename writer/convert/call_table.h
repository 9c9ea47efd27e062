// The calls of trace.ct. Their records lie in the order of entry, but each is complete only at its
// return, and that of main is nearly the last. So they all wait in scratch space for the end.
#pragma once
#include "writer/convert/members.h"
#include "writer/convert/scratch.h"

// All zeros, with the owners of the scratch space set, has no calls.
struct call_table {
    struct scratch rows;  // of one size, by the call's key
    struct scratch parts; // their arguments and results
    uint32_t count;
    uint32_t depth;     // how many are open
    uint32_t innermost; // of those
};

// `arguments` are their count and their pairs.
void call_table_enter(struct call_table *table, uint32_t function, uint32_t first_step,
                      const struct buffer *arguments);

// Ends the innermost call. `result` is a value in CBOR, or NULL.
void call_table_leave(struct call_table *table, uint32_t last_step, const struct buffer *result);

// Ends the open calls at `last_step`, and adds all to the stream.
void call_table_write(struct call_table *table, uint32_t last_step, struct members *members);

void call_table_free(struct call_table *table);

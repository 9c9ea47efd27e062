// Copies what a site's tables ask for into a record. This code runs inside the traced program for
// the probe engine and inside ctrace for the others, so all engines keep exactly the same bytes.
// It is freestanding: no library, no static data, no vector registers.
#pragma once

#include "tracer/probe/capture_state.h"

// A site in the allocator adds a record only if a block has come or gone.
void capture_site(struct capture *capture, table_ref site);

// Adds only the record_output of a record. Returns whether there was any.
bool capture_output(struct capture *capture);

// For a variable that is no more than this value. It takes one word behind `out`.
static inline void capture_put_value(struct record_variable *out,
                                     const struct table_variable *variable, uint64_t value)
{
    *out = (struct record_variable){ 0, variable->flat_size, RECORD_FLAT };
    *(loose_word *)(out + 1) = value & UINT64_MAX >> (64 - 8 * variable->flat_size);
}

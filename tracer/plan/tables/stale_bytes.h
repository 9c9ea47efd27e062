// Lists, for a site of optimised code, the memory that does not hold what the source says: its
// store comes later, or never. The capture works out where that is, and no value is shown from it.
#pragma once

#include "tracer/plan/locations/locate.h"
#include "tracer/plan/tables/frame_stores.h"

// For the sites of one function, one after the other. All zeros is empty.
struct stale_lists {
    struct frame_stores frame;
    span_list gaps;
    VECTOR(table_ref) programs;
    VECTOR(struct stale_range) ranges;
    struct text_map stored_programs;
};

// The locator has just been given a variable of the site, of this type.
void stale_bytes_add_variable(struct stale_lists *lists, const struct locator *locator,
                              struct debug_type *type);

// After all its variables.
void stale_bytes_write(struct stale_lists *lists, struct site *site, bool is_caller,
                       struct table_site *table);
void stale_bytes_free(struct stale_lists *lists);

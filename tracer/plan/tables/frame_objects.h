// The variables of a frame that pointers may lead to, whether a step shows them or not.
#pragma once
#include "tracer/plan/core/plan_types.h"

// It starts as zeros, and remembers the latest lists, which the next site mostly shares.
struct frame_object_lists {
    VECTOR(struct table_object) objects;
    VECTOR(table_ref) arrays;
    struct table_site previous;
    const struct function_plan *function;
    uint8_t flags;             // that all of its sites have
    struct map planned_arrays; // table_ref by variable, for those with a single location
};

// Fills in what the table says of the site's frame.
void frame_objects_write(struct frame_object_lists *lists, const struct site *site,
                         struct table_site *table);
void frame_objects_free(struct frame_object_lists *lists);

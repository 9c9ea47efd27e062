// Finds the object that a pointer leads into, and begins one where there is none.
#pragma once
#include "query/objects/live_objects.h"

struct pointer_target {
    struct debug_type *pointer, *type;
    uint64_t address;
    uint64_t length;  // 0 for a single one
    bool is_in_union; // the pointer may be no pointer at all
};

// Fails if nothing can be there, or if too much lives already.
bool targets_link(struct live_objects *objects, struct pointer_target target,
                  struct object_link *ret);

// The largest that has a cell at the address, or NULL.
struct live_object *targets_holder(struct live_objects *objects, uint64_t address);

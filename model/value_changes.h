// The parts in which two values of one variable differ, each with its path as C would write it.
//
// A pointer that moved is a change, and one that stayed is followed. What was cut from either value
// is no change, and neither is becoming unset.
#pragma once
#include "model/value.h"
#include "model/value_path.h"

#include <stddef.h>

struct value_change {
    const char *path; // such as p->next->v, a[2] or *n; any bytes, valid during the visit
    const struct value *before, *after;
    uint64_t address, size; // of the bytes that have changed; either may be 0
};

struct change_visitor {
    void (*visit)(void *context, const struct value_change *change);
    void *context;
    size_t most_elements; // an array with more changed elements is one change; 0 is no limit
};

bool value_has_changed(const struct value *before, const struct value *after);

// Visits the smallest changed parts, in the order of the value.
void value_changes_visit(const struct value *before, const char *name, struct located after,
                         const struct change_visitor *visitor);

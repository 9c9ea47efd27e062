// Types as the capture needs them to tell how long an array is.
#pragma once
#include "values/shape/shape.h"

// A struct table_type. Returns 0 if the tables are full.
table_ref shape_memory_type(struct shapes *shapes, struct shape *shape);

// The plain pointer that lies so far into an object, or NULL. In a union, nothing is sure to.
struct shape *shape_pointer_at(struct shape *shape, uint64_t offset);

// The struct's last member, if that is an array without a length.
const struct debug_member *flexible_member(const struct debug_type *type);

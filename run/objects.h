// From an object of a run to a part of it, or to what it points to, by their types alone. No limit
// on what a step shows applies.
#pragma once
#include "run/variables.h"

struct run_object {
    struct debug_type *type;
    uint64_t address;
};

// Each fails, and changes nothing, unless the object is there and the way to it is certain.
bool object_take_member(struct run_object *object, const char *name);
// Of an array, of a container that has them in a row, or behind a pointer.
bool object_take_element(struct variables *variables, struct run_object *object, uint64_t index);

// The same for a pointer that has no address, and this value.
bool object_take_from_register(struct variables *variables, struct run_object *object,
                               uint64_t value, uint64_t index);

// Whether it is a pointer, or a library's stand-in for one.
bool object_points(struct run_object object);

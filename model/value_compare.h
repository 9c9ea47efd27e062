// Whether two values of one run are the same thing in memory.
#pragma once
#include "model/value.h"

static inline bool value_is_pointer(const struct value *value)
{
    return value->kind == VALUE_NONE || value_has_address(value);
}

static inline uint64_t value_target(const struct value *pointer)
{
    if (pointer->kind == VALUE_ERROR) // unset, and so like no address
        return UINT64_MAX;
    return pointer->kind == VALUE_NONE ? 0 : pointer->address;
}

static inline bool value_is_missing(const struct value *value)
{
    return value->kind == VALUE_ERROR || value->kind == VALUE_OMITTED;
}

// Of two structs or two sequences: whether they are different variants, or differ in length.
bool value_shapes_differ(const struct value *a, const struct value *b);

// The one test of a change: of a number, a text, an address, a length or a variant. It looks at no
// items, and behind no pointer.
bool value_differs_itself(const struct value *a, const struct value *b);

// That test for all parts. Pointers are alike if their addresses are, whatever is there. A missing
// value is like any other.
bool values_alike(const struct value *a, const struct value *b);

// Whether some part that was unset has a value now.
bool value_gets_set(const struct value *before, const struct value *after);
bool value_has_unset(const struct value *value);

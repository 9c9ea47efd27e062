// What lies behind a pointer that was followed: one thing, or the elements up to the end of an
// array or a heap block.
#pragma once
#include "model/absence.h"

struct extent {
    const struct value *items;
    uint32_t count;  // that are shown
    uint64_t length; // with those that were cut
};

// Whether it is a reference to several elements, as against one thing that may be an array itself.
bool value_has_extent(const struct value *value);

struct extent value_extent(const struct value *reference);

// Why there is nothing behind a reference. ABSENCE_NONE for any other value.
static inline enum absence value_target_absence(const struct value *value)
{
    enum absence absence =
        value->kind == VALUE_REFERENCE ? value_absence(value->items) : ABSENCE_NONE;
    return absence >= ABSENCE_FREED && absence <= ABSENCE_PAST_END ? absence : ABSENCE_NONE;
}

// How many elements further on `to` points in the elements of `from`; `length` if it is not in
// them.
uint64_t extent_index_of(const struct value *from, const struct value *to);

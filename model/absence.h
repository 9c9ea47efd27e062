// Values that stand in for memory that has no value to show.
#pragma once
#include "model/value.h"

#define UNSET_TEXT "<unset>"
#define PAST_END_TEXT "<past the end>"
#define FREED_START "<freed"       // <freed at list.c:21>, or <freed>
#define RETURNED_START "<returned" // <returned from make at list.c:7>
#define LAST_SEEN_TEXT "<last seen earlier>"
#define UNRECORDED_TEXT "<not recorded>"

// ABSENCE_NONE for any other value, other errors included.
static inline enum absence value_absence(const struct value *value)
{
    return value->kind == VALUE_ERROR ? (enum absence)value->absence : ABSENCE_NONE;
}

static inline bool value_is_unset(const struct value *value)
{
    return value_absence(value) == ABSENCE_UNSET;
}

// What lies in an unset variable, or NULL.
static inline const struct value *value_garbage(const struct value *value)
{
    return value_is_unset(value) ? value->garbage : NULL;
}

// For a value that is unset as a whole, this gives one with its parts. Any other is returned as is.
static inline const struct value *value_unfolded(const struct value *value)
{
    return value->has_unset_parts ? value->garbage : value;
}

static inline bool value_is_in_doubt(const struct value *value)
{
    return value_absence(value) >= ABSENCE_LAST_SEEN;
}

// What an earlier step saw, or NULL.
static inline const struct value *value_last_seen(const struct value *value)
{
    return value_absence(value) == ABSENCE_LAST_SEEN ? value->garbage : NULL;
}

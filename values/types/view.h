// A library's type as its users think of it: a vector as its elements, a Box as a pointer. A view
// is a made-up type that takes the place of the real one.
#pragma once
#include "values/types/debug_type.h"
#include "values/walk/type_tables.h"

// These numbers are part of the log's format.
enum view_style {
    VIEW_PLAIN,
    VIEW_WRAPPER, // a struct that is shown as its only member
    VIEW_TUPLE,
    VIEW_HIDDEN, // a struct whose insides are the library's own business
    VIEW_TEXT,   // a container of characters
    VIEW_SLICE,
    VIEW_BLIND, // a pointer that is not followed
    VIEW_DYN,   // a pointer with a vtable behind it
    // The rest are read as their kind says, and then put into other words: see decode/restyle.h.
    VIEW_WIDE_TEXT, // a container of UTF-16 or UTF-32
    VIEW_POSITION,  // a container of the one element that an iterator is at, or of none
    VIEW_BITS,      // a struct of some words, whose `tag` is the number of bits
    VIEW_MUTEX,     // a struct of the lock's word and its owner's id
    VIEW_CALLABLE,  // a struct of a std::function's invoker, and of what may be its function
    VIEW_ANY,       // a struct of a std::any's manager, and of what it may hold, by type name
};

struct view {
    struct debug_type type; // for a DEBUG_CONTAINER, with its `element`
    enum view_style style;
    struct table_container container;
};

static inline const struct view *view_of(const struct debug_type *type)
{
    return type->is_view ? (const struct view *)type : NULL;
}

static inline enum view_style style_of(const struct debug_type *type)
{
    return type->is_view ? view_of(type)->style : VIEW_PLAIN;
}

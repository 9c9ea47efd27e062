// What is read of a type only when it is asked for.
#pragma once
#include "dwarf/data/location.h"
#include "values/types/debug_type.h"

// What a DEBUG_POINTER points to; never NULL. A struct that the pointer's own source file only
// declares is looked up by name in the others, and is DEBUG_OPAQUE if they lack it or disagree.
struct debug_type *debug_type_target(struct debug_type *pointer);

// A copy of a pointer type whose target has only its name, so that it is shown as an address.
struct debug_type *type_with_opaque_target(struct debug_type *pointer);

// The types among a struct's template arguments, from 0. NULL if there is no such one.
struct debug_type *debug_type_argument(const struct debug_type *type, size_t index);

// The type that a Rust vtable is for, given the vtable's own type; else NULL.
struct debug_type *debug_type_of_vtable(const struct debug_type *vtable);

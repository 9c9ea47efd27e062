// Finds the view of a library's type. Types are known by their names and members, never by fixed
// offsets; one with an unknown layout stays the struct that it is.
#pragma once
#include "base/arena.h"
#include "dwarf/types/debug_type.h"
#include "values/types/view.h"

// `plain` itself if it is shown as it is.
struct debug_type *library_view(struct arena *arena, struct debug_type *plain);

// The views that each library has.
#pragma once

#include "tracer/plan/library/parts.h"

struct library_type {
    const char *name; // a glob for the full name
    view_maker *make;
    const char *path;
};

// Each ends with an empty row.
extern const struct library_type cpp_library[], cpp_utilities[], libcxx_library[], rust_library[];

// The views of types of C. The first returns any other pointer as it is.
struct debug_type *wide_pointer_view(struct arena *arena, struct debug_type *pointer);

view_maker make_mutex;

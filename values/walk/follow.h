// What lies behind one pointer: how much, of what type, or why nothing.
#pragma once
#include "values/walk/pieces.h"

// The source has the pointer's value, and a count if the pointer leads to a VLA. `vtable` is that
// of a POINTER_TO_ANY. Returns a link.
uint32_t follow_pointer(struct walk *walk, const struct table_pointer *pointer,
                        struct piece_source *source, bool has_length, uint64_t vtable);

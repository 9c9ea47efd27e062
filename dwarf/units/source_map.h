// From a path as DWARF spells it to where the file is now.
#pragma once
#include "dwarf/entries/reader.h"

// The absolute and plain path of `name` in `folder`, which itself may be relative to the unit's.
// The longest FROM of the source map that it starts with is replaced. What is still relative counts
// from the current folder. The caller frees it.
char *mapped_path(const struct unit *unit, const char *folder, const char *name);

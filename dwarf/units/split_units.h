// Split DWARF. The program has only a skeleton of each unit, with its lines and addresses. Its DIEs
// are in a .dwo file, or in a package of those.
#pragma once
#include "dwarf/entries/reader.h"

// Adds the unit of each skeleton, and notes a problem if some cannot be found.
void split_units_add(struct reader *reader);

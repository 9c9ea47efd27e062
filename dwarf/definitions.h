// Finds the definition of a struct or union that a unit only declares. The first search indexes
// the file-scope types of all units.
#pragma once
#include "dwarf/die.h"

// The id of the definition; 0 if there is none, or if there are several that disagree.
uint64_t find_definition(const struct die *declaration);

void struct_definitions_free(struct definitions *definitions);

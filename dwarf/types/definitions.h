// Finds the definition of a struct or union that a unit only declares. The first search indexes
// the types of all units, except those inside functions.
#pragma once
#include "dwarf/entries/die.h"

// The id of the definition; 0 if there is none, or if there are several that disagree.
uint64_t find_definition(const struct die *declaration);

// The same for a class, by its name as die_qualified_name() spells it.
uint64_t find_definition_named(struct reader *reader, const char *qualified_name);

void definition_index_free(struct definition_index *definitions);

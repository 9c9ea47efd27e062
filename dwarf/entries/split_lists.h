// Joins the range and location lists of split units to those of the program, as a linker would
// have, so that all lists are read in one way.
#pragma once
#include "dwarf/entries/reader.h"

// The sections of a .dwo file, or the parts of a .dwp package that stand for one.
struct split_sections {
    struct die_sections dies;
    struct bytes ranges, locations, old_locations;
};

// `unit` must have the attributes of its skeleton already.
void split_lists_join(struct unit *unit, const struct split_sections *sections);

// Where the list that a split unit's attribute gives as `offset` now is.
uint64_t split_list_offset(const struct unit *unit, unsigned attribute, uint64_t offset);

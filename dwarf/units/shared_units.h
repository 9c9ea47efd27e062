// What dwz has taken out of the units that had it in common: partial units, in the file itself or
// in one that several programs share.
#pragma once
#include "dwarf/entries/reader.h"

// To be called before the file's own units are added, whose names may be in the shared file.
MUST_USE struct error *shared_units_add(struct reader *reader);

// Marks the partial units that are imported as used, and gives them their importer's language.
void shared_units_adopt(struct reader *reader);

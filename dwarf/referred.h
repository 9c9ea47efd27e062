// Reads a DIE that an expression refers to. That waits until it is needed, as DIEs may refer to
// each other in a circle.
#pragma once

#include "dwarf/data/location.h"

const struct location_list *referred_locations(struct referred_die *die);

// As a list whose locations have a single PART_VALUE. Empty unless the DIE is an integer.
const struct location_list *referred_number(struct referred_die *die);

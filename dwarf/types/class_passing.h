// How a C++ class is passed. clang says so; for gcc it follows from the special member functions.
#pragma once

#include "dwarf/entries/die.h"

// Sets `is_passed_by_reference` and `passing_is_unknown` in a C++ class whose members are read.
void read_class_passing(const struct die *die, struct debug_type *type);

// Functions that the compiler generates, but attributes to a line of the user's source.
#pragma once
#include "dwarf/entries/die.h"

// Thunks, implicit members, and the like. Also for an inlined call.
bool die_is_compiler_made(const struct die *die);

// Takes from a body the lines and parameters that the compiler made up, or marks all of it.
void drop_made_up_parts(const struct die *die, struct function_body *body);

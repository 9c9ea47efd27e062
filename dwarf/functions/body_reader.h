// Reads a function.
#pragma once
#include "dwarf/entries/die.h"

// Fills in all but the rows and the ranges of the outermost scope, which must be set.
void read_function_body(const struct die *die, struct function_body *body);

// The part of that which needs no scopes or types.
void read_function_outline(const struct die *die, struct function_body *body);

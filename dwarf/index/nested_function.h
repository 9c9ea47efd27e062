// A GNU nested function may use a VLA type of the function around it. gcc then describes the bound
// only relative to the outer frame, and does not say which function the type belongs to.
#pragma once
#include "dwarf/entries/die.h"

// Makes the bounds of the function's VLA types hold only in its own code. Outer functions first.
void confine_array_bounds(const struct die *function);

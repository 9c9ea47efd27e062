// What a function is called in a trace: qualified, and without its parameters.
#pragma once
#include "dwarf/entries/die.h"

// Also for an inlined call, whose `entry` is 0. The name lives as long as the reader.
const char *die_function_name(const struct die *die, uint64_t entry);

#define STATIC_INITIALISER_NAME "{static_init}"

// Whether it is one of the functions that run the initialisers of a C++ unit's globals.
bool name_is_static_initialiser(const char *name);

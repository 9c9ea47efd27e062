// The functions that a compiler splits a C++ coroutine into, and the variables that it adds.
#pragma once

#include "dwarf/data/function_body.h"
#include "dwarf/entries/die.h"

// Whether the function has the variables by which gcc or clang keep a coroutine's state.
bool die_is_coroutine(const struct die *function);
// Whether this variable or parameter of such a function is the compiler's own.
bool coroutine_made_up(const struct die *variable, const char *name);
// clang describes the parts that resume a coroutine as it does the part that starts it, although
// they return nothing.
void coroutine_correct_result(const struct die *function, struct function_body *body);

// Keeping values past the event that lent them. Types and names stay the catalog's.
#pragma once
#include "model/value.h"

const struct value *value_copy(struct arena *arena, const struct value *value);

// The variables with their values in one block of just the needed size, which the caller frees.
// NULL if there are none.
struct variable *variables_copy(const struct variable *variables, size_t count);

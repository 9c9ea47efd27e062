// The functions of the C and C++ libraries whose writes follow from their arguments and results.
#pragma once
#include "tracer/probe/hook_tables.h"
#include "values/shape/table_area.h"

enum { NOT_KNOWN = -1 };

struct known_functions;
// Adds their array of struct table_known to the tables.
struct known_functions *known_functions_create(struct table_area *tables);
void known_functions_free(struct known_functions *known);
table_ref known_functions_table(const struct known_functions *known, uint32_t *count);

// The index of the function with this symbol, or NOT_KNOWN.
int known_functions_find(struct known_functions *known, const char *symbol);

// It writes nothing, and has no pointers to be checked.
bool known_function_is_idle(const struct known_functions *known, int index);
uint32_t known_function_idle(struct known_functions *known); // one such

// As the source would spell it. NULL for one of C++, or a bad index.
const char *known_function_name(struct known_functions *known, uint64_t index);

// The index of a file's functions: those with live code, one for each address.
#pragma once
#include "dwarf/entries/reader.h"

// Searches all units. What it has to leave out becomes the reader's problem.
struct function_index *function_index_read(struct reader *reader);
void function_index_free(struct function_index *self);

// These do what debug_info_functions() and debug_info_function_at() say.
const struct debug_function *function_index_all(const struct function_index *self, size_t *count);
const struct debug_function *function_index_at(const struct function_index *self, uint64_t address);

// What linkers leave in the DWARF of code that they discard, or fold into equal code.
#pragma once
#include "dwarf/entries/die.h"

// Other linkers move what they discard to address 0. gold moves only its section there, so the
// rest of that section may seem to lie in live code or data. These tell whether it does not.
bool function_is_live(const struct die *function, uint64_t entry);
bool variable_is_live(struct reader *reader, uint64_t address);

// lld takes the address from a function that it folds, but not from its symbol.
// Returns that address, or 0 if the function is not one of those.
uint64_t folded_function_address(const struct die *function);

// Makes it the reader's problem, if the two are not one function of the source.
void note_folded_functions(struct reader *reader, uint64_t kept_id, uint64_t folded_id);

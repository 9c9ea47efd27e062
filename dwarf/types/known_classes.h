// clang leaves std::string to the debug information of libstdc++, which is rarely installed. Its
// layout is part of the library's binary interface.
#pragma once

#include "dwarf/types/type_store.h"

// Fills in a class that is only declared, if it is one whose layout is fixed for ever.
void complete_known_class(struct reader *reader, struct debug_type *type);

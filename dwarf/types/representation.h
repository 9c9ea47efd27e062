// The attributes that change how the bytes of a type are read.
#pragma once

#include "dwarf/types/type_store.h"

// Whether a type has an attribute that changes how its bytes are read, and that is not honoured.
bool has_unknown_representation(const struct die *die);

bool die_is_big_endian(const struct die *die);

// The same numbers in the other byte order. Anything else becomes opaque.
struct debug_type *type_as_big_endian(struct reader *reader, struct debug_type *type);

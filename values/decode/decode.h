// The one reader of values: from what a walk over a variable has yielded, with its links, to a
// tree.
#pragma once

#include "values/decode/value_source.h"

// Whatever is missing from the bytes, or does not fit them, reads as "not captured".
void value_decode(const struct value_source *source, const struct variable_spec *variable,
                  enum place_state state, struct value *out);

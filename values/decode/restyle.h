// Puts the parts of a view into the words that its users think in: a mutex's as "free", say.
#pragma once

#include "values/decode/reader.h"

// `value` has been read as the kind of `type` says. It stays as it is unless the style has words of
// its own. Where a part that decides is missing, the value is that part.
void restyle(struct value_reader *reader, const struct debug_type *type, struct value *value);

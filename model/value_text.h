// Values as people read them: 12, "lid", CM, {w: 3, h: 4}, &{v: 1, next: NULL}, [1, 2, ... 8 more].
#pragma once
#include "base/buffer.h"
#include "model/value.h"

// Adds one line that is safe to print on a terminal. Each string in it is cut to `text_limit`
// characters, with an ellipsis; 0 is no limit.
void value_text(struct buffer *out, const struct value *value, size_t text_limit);

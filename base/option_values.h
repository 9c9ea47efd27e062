// The values of options that are more than a number or a text. The parser in cli/ fills them in.
#pragma once
#include "base/vector.h"

#include <stdint.h>

typedef VECTOR(const char *) word_list;

struct number_range {
    uint64_t from, to;
};

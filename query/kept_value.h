// A copy of a value in one block of just its size. An arena each would be too much for the
// variables of a hundred thousand open calls.
#pragma once
#include "model/value.h"

struct kept_value {
    size_t users;
    struct value value; // its parts and texts follow
};

__attribute__((returns_nonnull)) struct kept_value *kept_value_take(const struct value *value);
struct kept_value *kept_value_share(struct kept_value *copy);
void kept_value_drop(struct kept_value *copy); // may be NULL

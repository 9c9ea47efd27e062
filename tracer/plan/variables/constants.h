// clang and rustc call a variable a constant if its first value is one, and they have lost track of
// the later ones. So that is believed only if the source shows no way for the variable to change.
#pragma once
#include "tracer/plan/core/plan_types.h"

struct constants *constants_create(void);
void constants_destroy(struct constants *self);

bool constant_is_doubtful(struct constants *self, const struct function_plan *function,
                          const struct debug_variable *variable);

// The C library's `errno`, which no debug information of the program describes.
#pragma once

#include "tracer/plan/core/plan_types.h"

// NULL unless the function uses it, by name or as by perror().
const struct debug_variable *errno_of(const struct function_plan *function);
// Whether the site's line uses it, or follows one that has called a library.
bool errno_is_shown_at(const struct site *site);

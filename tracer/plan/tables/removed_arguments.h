// Parameters that gcc has removed from a clone of a function. Each call says what it would pass.
#pragma once
#include "tracer/plan/core/plan_types.h"

// The list of struct table_argument for this parameter, or 0 if its calls cannot be told apart.
table_ref removed_arguments_list(const struct function_plan *callee, uint64_t parameter);

// Adds the function's calls to the lists of their callees. Its `entry_table` must be planned.
void removed_arguments_add_caller(const struct function_plan *caller);

// What a function's instructions go on to do with the value in a register.
#pragma once

#include "tracer/plan/core/plan_types.h"

// What can happen first, on any path.
enum register_fate {
    FATE_READ = 1,
    FATE_OVERWRITTEN = 2,
    FATE_PASSED = 4, // to a call, or to wherever a jump leads that cannot be followed
    FATE_RETURNED = 8,
};

// Registers have their DWARF numbers. This returns a set of fates, from the instruction on.
unsigned register_fates(const struct function_plan *function, const struct instruction *from,
                        unsigned number);
// Whether the function gives the register a value that nothing can use, unless it is the result.
bool register_is_set_for_caller(const struct function_plan *function, unsigned number);
// Whether any instruction names the register.
bool register_is_used(const struct function_plan *function, unsigned number);

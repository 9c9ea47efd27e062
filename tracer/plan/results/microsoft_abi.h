// Decides from its instructions whether a function of gcc's is `ms_abi`, which DWARF does not say.
#pragma once

#include "tracer/plan/core/plan_types.h"

// CONVENTION_USUAL or CONVENTION_MICROSOFT if that is proved, or if it makes no difference to the
// function's result. Otherwise CONVENTION_OTHER.
enum convention microsoft_abi_decide(const struct function_plan *function);

// Microsoft's convention returns a struct or union of these sizes in the first integer register,
// whatever its members, and any other in memory.
static inline bool microsoft_abi_fits_register(const struct debug_type *type)
{
    return type->size == 1 || type->size == 2 || type->size == 4 || type->size == 8;
}

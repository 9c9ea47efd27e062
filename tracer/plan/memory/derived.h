// What an object behind a base pointer or a `dyn` really is. Its vtable tells.
#pragma once
#include "tracer/plan/core/plan_types.h"

// The class or type that the module's vtable at this address is for, or NULL.
struct debug_type *module_vtable_type(const struct module_plan *module, uint64_t vtable);

// Notes for the layout what objects with this vtable are; `type` is NULL if that is not known.
void plan_add_derived(struct plan *plan, table_ref layout, uint64_t vtable,
                      struct debug_type *type);

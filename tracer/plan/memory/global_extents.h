// Where a module's globals lie. The symbols give that at once; a type is read when a pointer first
// leads to its global.
#pragma once
#include "tracer/plan/core/plan_types.h"

// A struct table_globals, or 0.
table_ref module_global_extents(struct module_plan *module);

// The global that holds the address or ends at it, filled in; or NULL.
const struct table_global *module_global_at(struct module_plan *module, uint64_t address);

// Fills in the struct table_global at `ref`, if it is one of this module's.
bool module_read_global_extent(const struct module_plan *module, table_ref ref);

// The functions of glibc's allocator, planned like any others but from their symbols alone. The C
// library calls them too, so strdup and its like need nothing of their own.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Sets the module's `allocator`, if that has not been tried. Returns whether it has one.
bool module_find_allocator(struct module_plan *module);

// Whether the module has an allocator of any sort.
bool module_defines_allocator(const struct module_plan *module);

struct function_plan *module_allocator_at(const struct module_plan *module, uint64_t address);

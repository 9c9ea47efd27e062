// Where code without debug information makes a certain system call.
#pragma once
#include "tracer/plan/core/plan_types.h"

typedef VECTOR(uint64_t) address_list;

// Adds the system call instructions of each function that names this number, except for those that
// plainly make another call.
void module_syscall_sites(const struct module_plan *module, uint32_t number, address_list *sites);

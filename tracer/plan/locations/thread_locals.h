// Where the running thread has its thread-local variables.
#pragma once
#include "dwarf/elf/elf_data.h"
#include "tracer/plan/locations/formula.h"

// Both push an address, or make the formula fail.
void thread_local_push_by_slot(struct formula *formula, const struct module_plan *module,
                               const struct elf_slot *slot);
void thread_local_push(struct formula *formula, const struct module_plan *module, uint64_t offset);

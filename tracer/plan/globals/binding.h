// Joins a global's description to the memory that is live in the process. They may be in different
// files: a program has its own copy of a library's variable, and may also replace one.
#pragma once
#include "dwarf/elf/elf_data.h"
#include "tracer/plan/core/plan_types.h"

struct binding {
    const struct module_plan *owner; // describes the variable
    const struct debug_static *definition;
    const struct module_plan *user; // reaches it through `slot`; both are NULL if none is needed
    const struct elf_slot *slot;
};

typedef VECTOR(struct binding) binding_list;

// Whether the two modules are likely to be in one process. That is only known when a step is taken.
bool binding_may_meet(const struct module_plan *module, const struct module_plan *other);

// Has no definition unless a recorded file describes the variable.
struct binding binding_of_slot(const struct module_plan *user, const struct elf_slot *slot);

// As DWARF describes it.
const struct debug_variable *binding_declaration(const struct binding *binding);

// With the location that it has for the code of `viewer`.
struct debug_variable binding_variable(const struct binding *binding,
                                       const struct module_plan *viewer);

bool binding_is_same(const struct binding *a, const struct binding *b);

// Adds it unless the list has the same variable.
void binding_list_add(binding_list *list, struct binding binding);

// Changes the code of the traced program, and changes it back. The file is the original.
#pragma once
#include "tracer/engine/state/state.h"

static inline struct function_code *code_of(const struct module *module,
                                            const struct function_plan *function)
{
    return function->is_allocator ? &module->allocator[function - module->plan->allocator]
                                  : &module->functions[function - module->plan->functions];
}

// Whether this treatment replaces the instruction with a trap, and runs it from a slot.
bool treatment_traps(enum treatment treatment, const struct function_plan *function,
                     const struct instruction *instruction);

bool function_may_be_recorded(const struct function_plan *function);

// These must come before any patch of the module's functions, or of its allocator.
void patch_prepare_functions(struct module *module);
void patch_prepare_allocator(struct module *module);

void patch_trap_entries(struct space *space, struct module *module);

// Returns false if the instructions that the traps replace cannot be moved.
bool patch_traps(struct space *space, struct module *module, const struct function_plan *function,
                 enum treatment treatment);

// `body` has the new bytes of the function's address ranges, end to end.
void patch_body(struct space *space, struct module *module, const struct function_plan *function,
                const uint8_t *body, enum treatment treatment);

// No thread may be running in the code that these restore, or in its moved form.
void patch_restore(struct space *space, struct module *module,
                   const struct function_plan *function);
void patch_restore_module(struct space *space, struct module *module);
void patch_restore_allocator(struct space *space, struct module *module);

// Gives breakpoints to the functions that were copied, on the same condition. Returns false if a
// function of the allocator had to be restored instead.
bool patch_leave_copies(struct space *space, struct module *module);

// The module has been restored, and its area is gone.
void patch_forget_moved_code(struct module *module);

void patch_clone(struct module *clone, const struct module *parent);
void patch_free(struct module *module);

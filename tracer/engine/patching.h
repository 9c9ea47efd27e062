// Changes the code of the traced program, and changes it back. The file is the original.
#pragma once
#include "tracer/engine/engine.h"
#include "tracer/engine/redirection.h"

struct mover;

// Moved code in a module's area. It never changes, so a fork shares it.
struct placed_code {
    struct moved_code moved;
    struct redirection redirection; // for a copy of the whole function
    size_t users;
};

struct function_code {
    enum treatment treatment;
    bool was_treated;          // a trap can be reported after it has been taken out
    struct placed_code *slots; // each instruction that a trap may replace, and a jump back
    struct placed_code *copy;
};

static inline struct function_code *code_of(const struct module *module,
                                            const struct function_plan *function)
{
    return function->is_allocator ? &module->allocator[function - module->plan->allocator]
                                  : &module->functions[function - module->plan->functions];
}

// Whether this treatment replaces the instruction with a trap, and runs it from a slot.
bool treatment_traps(enum treatment treatment, const struct function_plan *function,
                     const struct instruction *instruction);

// For engines. Finishes the mover's code and writes it to the area. NULL if it cannot.
struct placed_code *patch_place(struct space *space, struct module *module, struct mover *mover);
bool patch_traps(struct space *space, struct module *module, const struct function_plan *function,
                 enum treatment treatment);
void patch_body(struct space *space, struct module *module, const struct function_plan *function,
                const uint8_t *body, enum treatment treatment);

// Reads a function whose entry is trapped, and hands it to the engine or leaves it alone for good.
void patch_arm(struct space *space, struct module *module, struct function_plan *function);

// Gives the module's untouched functions the traps that the space's watch starts with.
void patch_module(struct space *space, struct module *module);

// All of it or, if this fails, some. No thread may be running in it, for either.
bool patch_allocator(struct space *space, struct module *module);
void patch_restore_allocator(struct space *space, struct module *module);

// No thread may be running in the module's code or its area.
void patch_restore_module(struct space *space, struct module *module);

// Gives breakpoints to the functions that were copied. The same condition holds.
void patch_leave_copies(struct space *space, struct module *module);

// Lets the functions that have hooks and no sites run as they are. The same condition holds.
void patch_restore_stepless(struct space *space, struct module *module);

void placed_code_release(struct placed_code *placed);

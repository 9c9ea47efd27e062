// Builds the expressions for addresses that DWARF does not describe.
#pragma once
#include "tracer/plan/core/plan_types.h"

// All zeros is an empty one. Its addresses are those of the running program.
struct formula {
    VECTOR(struct operation) operations;
    bool failed;
};

void formula_emit(struct formula *formula, enum operation_kind kind, uint64_t operand);

// These change the number on top.
void formula_combine(struct formula *formula, enum operation_kind kind, uint64_t constant);
void formula_load(struct formula *formula, uint64_t offset);

// Pushes the word at this address.
void formula_push_word(struct formula *formula, uint64_t address);

// Pops a number. The variable is missing wherever it is not negative.
void formula_require_negative(struct formula *formula);

// One plan serves all processes, so another file may lie where `module` does. This makes the
// variable missing there. Adds nothing and returns false if the file has no build id to tell by.
bool formula_require_module(struct formula *formula, const struct module_plan *module);

// Frees the formula. The result has no operations if it has failed.
struct expression formula_finish(struct formula *formula, struct arena *arena);

// Where an instruction will store, in terms of the registers at some instruction before it.
#pragma once
#include "tracer/cpu/effect.h"
#include "tracer/plan/core/plan_types.h"

// A program for the capture that leaves the address on its stack. It may use TABLE_CFA.
struct address_formula {
    uint32_t registers; // a bit for each general one that it reads
    uint32_t count;
    struct table_operation operations[];
};

// For a memory operand, as of its own instruction.
const struct address_formula *formula_of_operand(struct arena *arena,
                                                 const struct function_plan *function,
                                                 const struct instruction *at,
                                                 const struct effect_operand *operand);

// The same address as of an instruction that runs just before. NULL if that sets one of the
// registers in a way that is not understood.
const struct address_formula *formula_before(struct arena *arena,
                                             const struct function_plan *function,
                                             const struct instruction *at,
                                             const struct address_formula *formula);

static inline size_t formula_size(const struct address_formula *formula)
{
    return sizeof(*formula) + formula->count * sizeof(*formula->operations);
}

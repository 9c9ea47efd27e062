#include "tracer/plan/locations/formula.h"

#include "dwarf/elf/elf_data.h"

#include <string.h>

// One byte short of a word, so that a difference is never negative.
enum { COMPARED_ID_BYTES = 7, SIGN_BIT = 63 };

void formula_emit(struct formula *formula, enum operation_kind kind, uint64_t operand)
{
    vector_push(&formula->operations, (struct operation){ kind, operand });
}

void formula_combine(struct formula *formula, enum operation_kind kind, uint64_t constant)
{
    formula_emit(formula, OPERATION_CONSTANT, constant);
    formula_emit(formula, kind, 0);
}

void formula_load(struct formula *formula, uint64_t offset)
{
    if (offset)
        formula_combine(formula, OPERATION_ADD, offset);
    formula_emit(formula, OPERATION_LOAD, sizeof(uint64_t));
}

void formula_push_word(struct formula *formula, uint64_t address)
{
    formula_emit(formula, OPERATION_CONSTANT, address);
    formula_load(formula, 0);
}

// The sign bit is divided by itself, which makes the expression fail if that bit is 0.
void formula_require_negative(struct formula *formula)
{
    formula_combine(formula, OPERATION_SHIFT_RIGHT, SIGN_BIT);
    formula_emit(formula, OPERATION_PICK, 0);
    formula_emit(formula, OPERATION_DIVIDE, 0);
    formula_emit(formula, OPERATION_DROP, 0);
}

bool formula_require_module(struct formula *formula, const struct module_plan *module)
{
    uint64_t address = elf_file_build_id_address(module->binary->elf), id = 0;
    const uint8_t *bytes = elf_file_bytes(module->binary->elf, address, COMPARED_ID_BYTES);
    if (!address || !bytes)
        return false;
    memcpy(&id, bytes, COMPARED_ID_BYTES);
    formula_emit(formula, OPERATION_CONSTANT, address + module->bias);
    formula_emit(formula, OPERATION_LOAD, COMPARED_ID_BYTES);
    formula_combine(formula, OPERATION_XOR, id);
    formula_combine(formula, OPERATION_SUBTRACT, 1);
    formula_require_negative(formula);
    return true;
}

struct expression formula_finish(struct formula *formula, struct arena *arena)
{
    struct expression result = { .count = formula->failed ? 0 : formula->operations.count };
    if (result.count)
        result.operations =
            arena_copy(arena, formula->operations.items, result.count * sizeof(struct operation));
    vector_free(&formula->operations);
    return result;
}

#include "tracer/plan/tables/address_formula.h"

#include "tracer/plan/frame/frame_scan.h"

enum { LONGEST_FORMULA = 48 };

struct formula_writer {
    const struct function_plan *function;
    const struct instruction *at; // whose operands are written
    bool has_failed;
    uint32_t registers, count;
    struct table_operation operations[LONGEST_FORMULA];
};

static void add(struct formula_writer *self, enum table_code code, uint64_t operand)
{
    self->has_failed |= self->count == LONGEST_FORMULA;
    if (self->has_failed)
        return;
    self->operations[self->count++] = (struct table_operation){ code, .operand = operand };
    if (code == CODE_REGISTER && operand < GENERAL_REGISTERS)
        self->registers |= 1U << operand;
}

static void apply_constant(struct formula_writer *self, enum table_code code, uint64_t constant)
{
    add(self, CODE_CONSTANT, constant);
    add(self, code, 0);
}

// The frame's address stays the same, whatever is pushed and popped on the way.
static void add_register(struct formula_writer *self, uint8_t number)
{
    struct frame_place cfa = number == STACK_POINTER || number == FRAME_POINTER
                                 ? frame_cfa_at(self->function, self->at->address)
                                 : (struct frame_place){ TABLE_ZERO, 0 };
    bool is_frame = number != TABLE_ZERO && cfa.base == number;
    add(self, CODE_REGISTER, is_frame ? TABLE_CFA : number);
    if (is_frame)
        apply_constant(self, CODE_SUBTRACT, (uint64_t)cfa.offset);
}

static void add_address(struct formula_writer *self, const struct effect_operand *operand)
{
    self->has_failed |= operand->kind != EFFECT_MEMORY;
    add(self, CODE_CONSTANT, operand->constant);
    if (operand->base != TABLE_ZERO) {
        add_register(self, operand->base);
        add(self, CODE_ADD, 0);
    }
    if (operand->index != TABLE_ZERO) {
        add_register(self, operand->index);
        apply_constant(self, CODE_MULTIPLY, operand->scale);
        add(self, CODE_ADD, 0);
    }
    if (operand->is_thread_local) {
        add(self, CODE_THREAD_POINTER, 0);
        add(self, CODE_ADD, 0);
    }
}

static void keep_low_bytes(struct formula_writer *self, uint32_t size)
{
    if (size < sizeof(uint64_t))
        apply_constant(self, CODE_AND, (1ULL << 8 * size) - 1);
}

static void add_value(struct formula_writer *self, const struct effect_operand *operand)
{
    if (operand->kind == EFFECT_CONSTANT) {
        add(self, CODE_CONSTANT, operand->constant);
    } else if (operand->kind == EFFECT_REGISTER) {
        add_register(self, operand->base);
        keep_low_bytes(self, operand->size);
    } else {
        add_address(self, operand);
        add(self, CODE_LOAD, operand->size);
    }
}

static void add_signed_value(struct formula_writer *self, const struct effect_operand *operand)
{
    uint64_t sign = 1ULL << (8 * operand->size - 1) % 64;
    add_value(self, operand);
    apply_constant(self, CODE_XOR, sign);
    apply_constant(self, CODE_SUBTRACT, sign);
}

// CODE_END unless it combines its two operands.
static enum table_code operation_of(const struct effect *effect)
{
    return effect->action == EFFECT_ADD        ? CODE_ADD
           : effect->action == EFFECT_SUBTRACT ? CODE_SUBTRACT
           : effect->action == EFFECT_MULTIPLY ? CODE_MULTIPLY
           : effect->action == EFFECT_BITWISE  ? effect->operation
                                               : CODE_END;
}

// What the instruction leaves in its target.
static void add_result(struct formula_writer *self, const struct effect *effect)
{
    enum table_code operation = operation_of(effect);
    if (effect->action == EFFECT_ADDRESS)
        add_address(self, &effect->left);
    else if (effect->action == EFFECT_COPY_SIGNED || operation == CODE_SHIFT_RIGHT_SIGNED)
        add_signed_value(self, &effect->left);
    else if (effect->action == EFFECT_COPY || operation)
        add_value(self, &effect->left);
    else
        self->has_failed = true;
    if (operation) {
        add_value(self, &effect->right);
        add(self, operation, 0);
    }
    keep_low_bytes(self, effect->target.size);
}

static const struct address_formula *finish(struct arena *arena, const struct formula_writer *self)
{
    if (self->has_failed)
        return NULL;
    size_t size = self->count * sizeof(*self->operations);
    struct address_formula *formula = arena_alloc(arena, sizeof(*formula) + size);
    formula->registers = self->registers;
    formula->count = self->count;
    memcpy(formula->operations, self->operations, size);
    return formula;
}

const struct address_formula *formula_of_operand(struct arena *arena,
                                                 const struct function_plan *function,
                                                 const struct instruction *at,
                                                 const struct effect_operand *operand)
{
    struct formula_writer writer = { function, .at = at };
    add_address(&writer, operand);
    return finish(arena, &writer);
}

const struct address_formula *formula_before(struct arena *arena,
                                             const struct function_plan *function,
                                             const struct instruction *at,
                                             const struct address_formula *formula)
{
    struct effect effect = effect_of(at);
    uint32_t changed = effect.writes & formula->registers;
    if (!changed)
        return formula;
    // A narrower target keeps the rest of its register.
    if (effect.target.kind != EFFECT_REGISTER || changed != 1U << effect.target.base ||
        effect.target.size < sizeof(uint32_t))
        return NULL;
    struct formula_writer writer = { function, .at = at };
    for (const struct table_operation *each = formula->operations;
         each < formula->operations + formula->count; each++) {
        if (each->code == CODE_REGISTER && each->operand == effect.target.base)
            add_result(&writer, &effect);
        else
            add(&writer, (enum table_code)each->code, each->operand);
    }
    return finish(arena, &writer);
}

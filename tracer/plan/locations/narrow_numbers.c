#include "tracer/plan/locations/narrow_numbers.h"

#include "base/alloc.h"
#include "base/guard.h"
#include <string.h>

// So many low bits of a number matter at least, and at most.
struct needed_bits {
    unsigned least, most;
};

// An operation, by its index, with those that give its operands; the top of the stack comes last.
struct node {
    size_t operands[2];
    unsigned operand_count;
    struct needed_bits demand;
};

// A register always comes with an offset that is added.
static bool masks_register(const struct table_operation *program, size_t index)
{
    static const enum table_code codes[] = { CODE_AND, CODE_CONSTANT, CODE_ADD, CODE_CONSTANT,
                                             CODE_REGISTER };
    for (size_t back = 0; back < COUNT_OF(codes); back++)
        if (back > index || program[index - back].code != codes[back])
            return false;
    return true;
}

// clang goes on applying the mask of a narrow register to those that follow it.
static bool repeats_mask(const struct table_operation *program, size_t last)
{
    for (size_t i = last; masks_register(program, last) && i-- > 0;)
        if (masks_register(program, i))
            return program[i - 1].operand == program[last - 1].operand;
    return false;
}

// gcc widens the operands of a comparison by itself.
bool operation_is_doubtful(const struct table_operation *program, size_t count, bool is_from_gcc)
{
    enum table_code code = program[count - 1].code;
    return code == CODE_DIVIDE || code == CODE_MODULO || code == CODE_ABSOLUTE ||
           code == CODE_SHIFT_RIGHT || code == CODE_SHIFT_RIGHT_SIGNED ||
           (!is_from_gcc && (code == CODE_COMPARE || repeats_mask(program, count - 1)));
}

static unsigned operands_of(enum table_code code)
{
    if (code <= CODE_ENTRY_VALUE || code == CODE_SKIP_BITS)
        return 0;
    return code >= CODE_ADD && code <= CODE_COMPARE ? 2 : 1;
}

// Carries out an operation that only reorders the stack. Fails if there is too little on that.
static bool reorder(const struct table_operation *operation, size_t *stack, size_t *size)
{
    uint64_t depth = operation->code == CODE_PICK   ? operation->operand
                     : operation->code == CODE_SWAP ? 1
                                                    : 2;
    if (depth >= *size)
        return false;
    size_t *deepest = stack + *size - 1 - depth, top = stack[*size - 1];
    if (operation->code == CODE_PICK) {
        stack[(*size)++] = *deepest;
    } else {
        memmove(deepest + 1, deepest, depth * sizeof(*stack));
        *deepest = top;
    }
    return true;
}

// Fails for a program that jumps, or makes no sense.
static bool link_nodes(const struct table_operation *program, size_t count, struct node *nodes)
{
    AUTO_FREE size_t *stack = alloc_zeroed(count, sizeof(*stack));
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        enum table_code code = program[i].code;
        if (code == CODE_PICK || code == CODE_SWAP || code == CODE_ROTATE) {
            if (!reorder(&program[i], stack, &size))
                return false;
            continue;
        }
        unsigned taken = nodes[i].operand_count = operands_of(code);
        if (code == CODE_JUMP || code == CODE_BRANCH || taken > size)
            return false;
        memcpy(nodes[i].operands, stack + (size -= taken), taken * sizeof(*stack));
        if (code != CODE_END && code != CODE_DROP && code < CODE_LIES_AT)
            stack[size++] = i;
    }
    return true;
}

static struct needed_bits exactly(uint64_t bits)
{
    return (struct needed_bits){ (unsigned)MIN(bits, WIDEST_NUMBER),
                                 (unsigned)MIN(bits, WIDEST_NUMBER) };
}

static struct needed_bits at_most(struct needed_bits demand, unsigned bits)
{
    return (struct needed_bits){ MIN(demand.least, bits), MIN(demand.most, bits) };
}

// The narrowest type that the operation can be in.
static unsigned width_for(const struct table_operation *operation, unsigned bits)
{
    if (operation->code == CODE_COMPARE)
        return WIDEST_NUMBER / 2;
    unsigned width = NARROWEST_NUMBER;
    while (width < bits)
        width *= 2;
    return width;
}

// `constant` is the second operand, if that is one.
static struct needed_bits demand_on_operands(struct table_operation *operation,
                                             struct needed_bits own, const uint64_t *constant)
{
    enum table_code code = operation->code;
    unsigned shift = constant ? (unsigned)MIN(*constant, WIDEST_NUMBER - 1) : 0;
    bool shifts_right = code == CODE_SHIFT_RIGHT || code == CODE_SHIFT_RIGHT_SIGNED;
    if (operation->least_width && code == CODE_AND) {
        operation->used_bits = (uint8_t)own.most;
        return own;
    }
    if (operation->least_width) {
        unsigned width = width_for(operation, MAX(own.least, shifts_right ? shift + 1 : 0));
        operation->least_width = (uint8_t)width;
        operation->used_bits = (uint8_t)own.most;
        return (struct needed_bits){ width, shifts_right && constant
                                                ? MIN(MAX(own.most + shift, width), WIDEST_NUMBER)
                                                : WIDEST_NUMBER };
    }
    if (shifts_right && constant) // it picks a piece
        return exactly(own.most + shift);
    if (code == CODE_SHIFT_LEFT)
        return (struct needed_bits){ own.least - MIN(own.least, shift),
                                     own.most - MIN(own.most, shift) };
    if (code == CODE_AND && constant)
        return at_most(own, WIDEST_NUMBER - (unsigned)__builtin_clzll(*constant | 1));
    if (code >= CODE_ADD && code <= CODE_XOR)
        return own;
    if (code == CODE_CONVERT && operation->operand && !(operation->operand & TABLE_FLOAT))
        return exactly((uint8_t)operation->operand);
    return code == CODE_APPEND        ? exactly(8 * operation->operand)
           : code == CODE_APPEND_BITS ? exactly(operation->operand)
           : code == CODE_DROP        ? exactly(0)
                                      : exactly(WIDEST_NUMBER);
}

void narrow_numbers_find(struct table_operation *program, size_t count)
{
    size_t first = 0;
    while (first < count && !program[first].least_width)
        first++;
    if (first == count)
        return;
    AUTO_FREE struct node *nodes = alloc_zeroed(count, sizeof(*nodes));
    if (!link_nodes(program, count, nodes))
        return;
    for (size_t i = count; i-- > first;) {
        const struct node *node = &nodes[i];
        const struct table_operation *second = &program[node->operands[1]];
        struct needed_bits demand = demand_on_operands(
            &program[i], node->demand,
            node->operand_count == 2 && second->code == CODE_CONSTANT ? &second->operand : NULL);
        for (unsigned k = 0; k < node->operand_count; k++) {
            struct needed_bits *known = &nodes[node->operands[k]].demand;
            *known = (struct needed_bits){ MAX(known->least, demand.least),
                                           MAX(known->most, demand.most) };
        }
    }
}

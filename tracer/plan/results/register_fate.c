#include "tracer/plan/results/register_fate.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/cpu/effect.h"
#include "tracer/cpu/operands.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/code/code.h"

// A set of FATE_READ and FATE_OVERWRITTEN.
static unsigned touch_of(const struct instruction *at, unsigned number)
{
    struct operands operands;
    if (!instruction_operands(at, &operands))
        return FATE_READ;
    if (number >= FIRST_VECTOR_REGISTER) {
        uint32_t bit = 1U << (number - FIRST_VECTOR_REGISTER);
        return (operands.vectors_read & bit ? FATE_READ : 0) |
               (operands.vectors_written & bit ? FATE_OVERWRITTEN : 0);
    }
    struct effect effect = effect_of(at);
    // `push` and `xor` with itself name a register without caring what it holds.
    bool cares = !(operands.is_push && operands.memory == MEMORY_UNUSED) &&
                 !(effect.action == EFFECT_COPY && effect.left.kind == EFFECT_CONSTANT &&
                   effect.target.kind == EFFECT_REGISTER);
    return (cares && effect.reads >> number & 1 ? FATE_READ : 0) |
           (!instruction_is_call(at) && effect.writes >> number & 1 ? FATE_OVERWRITTEN : 0);
}

// 0 if the register keeps its value behind the instruction.
static unsigned fate_at(const struct instruction *at, unsigned number)
{
    unsigned touch = touch_of(at, number);
    if (touch)
        return touch & FATE_READ ? FATE_READ : FATE_OVERWRITTEN;
    if (at->flow == FLOW_RETURN)
        return FATE_RETURNED;
    return instruction_is_call(at) || at->flow == FLOW_JUMP_INDIRECT ? FATE_PASSED : 0;
}

unsigned register_fates(const struct function_plan *function, const struct instruction *from,
                        unsigned number)
{
    AUTO_FREE bool *is_seen = alloc_zeroed(function->instruction_count, sizeof(*is_seen));
    VECTOR(const struct instruction *) pending = { 0 };
    unsigned fates = 0;
    vector_push(&pending, from);
    while (pending.count) {
        const struct instruction *at = pending.items[--pending.count];
        fates |= at ? 0 : FATE_PASSED;
        if (!at || is_seen[at - function->instructions] || callee_never_returns(function, at))
            continue;
        is_seen[at - function->instructions] = true;
        unsigned fate = fate_at(at, number);
        fates |= fate;
        if (!fate && instruction_branches(at))
            vector_push(&pending, code_instruction_at(function, at->target));
        if (!fate && instruction_continues(at))
            vector_push(&pending, code_instruction_at(function, instruction_end(at)));
    }
    vector_free(&pending);
    return fates;
}

bool register_is_set_for_caller(const struct function_plan *function, unsigned number)
{
    for (size_t i = 0; i + 1 < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (!(touch_of(at, number) & FATE_OVERWRITTEN) || code_reads_canary(at))
            continue;
        unsigned fates = register_fates(function, at + 1, number);
        if (fates & FATE_RETURNED && !(fates & (FATE_READ | FATE_PASSED)))
            return true;
    }
    return false;
}

bool register_is_used(const struct function_plan *function, unsigned number)
{
    for (size_t i = 0; i < function->instruction_count; i++)
        if (touch_of(&function->instructions[i], number))
            return true;
    return false;
}

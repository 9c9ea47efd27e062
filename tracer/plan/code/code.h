// A function's machine code: its instructions, the ways into it, and the lines that they belong to.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Sets the function's instructions and marks. Fails, saying why, unless all bytes decode and every
// statement starts an instruction: anything else could make ctrace patch the middle of one.
MUST_USE struct error *code_decode(struct plan *plan, struct function_plan *function);

// The end of the prologue.
static inline uint64_t code_body_start(const struct function_plan *function)
{
    return function->body_start;
}

// What the compiler has added to the function's symbol, such as ".isra.0"; "?" without a symbol.
const char *code_symbol_suffix(const struct function_plan *function);

bool code_holds(const struct function_plan *function, uint64_t address);

// The instruction that starts at `address`, or NULL.
const struct instruction *code_instruction_at(const struct function_plan *function,
                                              uint64_t address);

// The nearest of the `reach` instructions before `at` that writes this register, if no jump or call
// lies between; else NULL.
const struct instruction *code_last_writer(const struct function_plan *function,
                                           const struct instruction *at, unsigned number,
                                           int reach);

// The instruction nearby that has last written the register whenever `at` is reached, or NULL.
const struct instruction *code_only_writer(const struct function_plan *function,
                                           const struct instruction *at, unsigned number);

static inline uint8_t *code_marks_of(const struct function_plan *function,
                                     const struct instruction *instruction)
{
    return &function->marks[instruction - function->instructions];
}

// The row that `address` belongs to. Code without a line counts to a line next to it.
const struct line_row *code_row_at(const struct function_plan *function, uint64_t address);

static inline bool rows_share_line(const struct line_row *a, const struct line_row *b)
{
    return a && b && a->line == b->line && a->path == b->path;
}

// Whether the instruction fetches the stack protector's canary.
static inline bool code_reads_canary(const struct instruction *at)
{
    struct instruction_constants constants = instruction_constants(at);
    return constants.is_thread_relative && constants.displacement == CANARY_OFFSET;
}

// Unoptimised code jumps out of its function only to a retpoline, which then jumps for it.
static inline bool code_jumps_indirectly(const struct function_plan *function,
                                         const struct instruction *at)
{
    return at->flow == FLOW_JUMP_INDIRECT ||
           (at->flow == FLOW_JUMP && !function->body->is_optimised &&
            !code_holds(function, at->target));
}

// Whether the address is in code that several lines share, so that code_row_at() only guesses.
bool code_is_merged(const struct function_plan *function, uint64_t address);

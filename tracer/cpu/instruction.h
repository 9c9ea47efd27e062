// What the rest of ctrace needs to know of a machine instruction.
#pragma once
#include "abi/code.h"
#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

enum flow {
    FLOW_NEXT,
    FLOW_BRANCH, // to `target` or to the next instruction
    FLOW_JUMP,
    FLOW_JUMP_INDIRECT,
    FLOW_CALL,
    FLOW_CALL_INDIRECT,
    FLOW_RETURN,
    FLOW_HALT,
};

struct instruction {
    uint64_t address;
    uint64_t target; // of a direct branch or call; else an address that it names, or 0
    const uint8_t *bytes;
    uint8_t length;
    uint8_t flow;
    uint8_t relative_at; // where its 32-bit distance to `target` is, if that is no branch; else 0
    bool is_padding : 1;
    bool is_move : 1;
    bool is_syscall : 1;
    bool loads_syscall_number : 1; // `target`, into the register that holds it
    bool resists_stepping : 1; // a single step over it would show, miss a stop, or take very long
    bool is_fixed : 1;         // it cannot run at another address
};

// Decodes the instruction that `bytes` starts with, and which lies at `address`.
bool instruction_decode(const uint8_t *bytes, size_t size, uint64_t address,
                        struct instruction *out);

// The constants that are wide enough for the linker to have filled them in.
struct instruction_constants {
    int64_t displacement, immediate;
    bool has_displacement, has_immediate; // neither counts if it is relative to the instruction
    bool is_thread_relative;
    bool may_be_in_frame; // the displacement is added to the frame or stack pointer
    bool takes_address;   // and does not touch the memory there
};

struct instruction_constants instruction_constants(const struct instruction *instruction);

// Whether it starts the sequence that asks the loader for the address of one thread-local variable,
// rather than for that of a whole block.
bool instruction_starts_general_dynamic(const struct instruction *instruction);

// Adds its text, in AT&T syntax.
void instruction_text(const struct instruction *instruction, struct buffer *out);

static inline uint64_t instruction_end(const struct instruction *instruction)
{
    return instruction->address + instruction->length;
}

static inline bool instruction_is_call(const struct instruction *instruction)
{
    return instruction->flow == FLOW_CALL || instruction->flow == FLOW_CALL_INDIRECT;
}

static inline bool instruction_branches(const struct instruction *instruction)
{
    return instruction->flow == FLOW_BRANCH || instruction->flow == FLOW_JUMP;
}

// Whether the next instruction can follow it, at once or after a call.
static inline bool instruction_continues(const struct instruction *instruction)
{
    return instruction->flow == FLOW_NEXT || instruction->flow == FLOW_BRANCH ||
           instruction_is_call(instruction);
}

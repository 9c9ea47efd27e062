// Indirect calls and jumps in another form, for moved code.
#pragma once

#include "tracer/cpu/instruction.h"

// Adds the bytes of an indirect call or jump turned into `jmp` or into `mov` to rax, to run at
// `address` with the stack pointer `pushed` bytes lower.
bool instruction_as_jump(const struct instruction *instruction, uint64_t address, int pushed,
                         struct buffer *out);
bool instruction_as_load(const struct instruction *instruction, uint64_t address,
                         struct buffer *out);

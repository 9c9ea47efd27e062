// What an instruction's written-out operands do with memory and with the general registers.
#pragma once
#include "abi/registers.h"
#include "tracer/cpu/instruction.h"

enum { NO_REGISTER = -1 };

enum memory_use { MEMORY_UNUSED, MEMORY_READ, MEMORY_WRITTEN, MEMORY_ADDRESSED };

// Registers have their DWARF numbers, and sets of them a bit for each.
struct operands {
    enum memory_use memory; // MEMORY_WRITTEN: it may be, and it may be read as well
    int base, index;
    int64_t displacement;
    uint32_t size;
    uint32_t registers_read; // as values, not as parts of an address
    uint32_t registers_written;
    uint32_t vectors_read, vectors_written; // a bit for each vector register, from the first
    bool is_push, adds, subtracts;
};

bool instruction_operands(const struct instruction *instruction, struct operands *out);

static inline uint32_t register_bit(int dwarf_register)
{
    return dwarf_register == NO_REGISTER ? 0 : 1U << dwarf_register;
}

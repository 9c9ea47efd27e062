// What an instruction does with the general registers, and which memory it touches.
#pragma once
#include "tracer/cpu/instruction.h"
#include "tracer/probe/tables.h"

enum { EFFECT_MOST_ACCESSES = 2 };

enum effect_operand_kind { EFFECT_NOTHING, EFFECT_REGISTER, EFFECT_CONSTANT, EFFECT_MEMORY };

// Registers have their DWARF numbers, and TABLE_ZERO stands for none.
struct effect_operand {
    enum effect_operand_kind kind;
    uint32_t size;
    uint8_t base, index, scale; // a register operand is `base`
    bool is_thread_local;       // the thread pointer is added to the address
    bool is_written;
    uint64_t constant; // or the displacement
};

enum effect_action {
    EFFECT_OTHER,
    EFFECT_COPY, // target = left, zero-extended
    EFFECT_COPY_SIGNED,
    EFFECT_ADDRESS, // target = the address of left
    EFFECT_ADD,     // target = left + right
    EFFECT_SUBTRACT,
    EFFECT_MULTIPLY,
    EFFECT_BITWISE, // likewise, by `operation`
    EFFECT_CALL,    // to left
};

struct effect {
    enum effect_action action;
    enum table_code operation;
    struct effect_operand target, left, right;
    uint32_t reads, writes; // a bit for each register
    struct effect_operand accesses[EFFECT_MOST_ACCESSES];
    size_t access_count;
};

struct effect effect_of(const struct instruction *instruction);

// The register that passes a call's integer or pointer argument with this index.
unsigned argument_register(unsigned index);

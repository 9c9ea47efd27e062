// DWARF expressions and locations, reduced to a few operations on a stack of numbers.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A number's type is its width in bits plus one of these, or 0 for DWARF's generic 64 bits.
enum { NUMBER_SIGNED = 0x100, NUMBER_FLOAT = 0x200 };

// A DIE that an expression refers to. It is read when that is first needed.
struct referred_die;

enum operation_kind {
    // These push one number.
    OPERATION_CONSTANT,     // the operand
    OPERATION_ADDRESS,      // the operand plus the load bias
    OPERATION_REGISTER,     // the contents of the register with this DWARF number
    OPERATION_FRAME_BASE,   // the function's frame base
    OPERATION_CFA,          // the canonical frame address
    OPERATION_THREAD_LOCAL, // the address of this offset in the file's thread-local block
    OPERATION_THREAD_POINTER,
    OPERATION_WHOLE_REGISTER, // like OPERATION_REGISTER, with all 128 bits of a vector register
    OPERATION_ENTRY_VALUE,    // what that register held when the function was entered
    OPERATION_PASSED,         // what the caller has for the removed parameter with the id `operand`
    OPERATION_VARIABLE,       // the value of the integer that is the referred_die at `operand`
    OPERATION_PICK,           // a copy of the entry that lies `operand` below the top
    // These change the top.
    OPERATION_LOAD, // to the `operand` bytes at that address, zero-extended
    OPERATION_DROP,
    OPERATION_SWAP,
    OPERATION_ROTATE,
    OPERATION_CONVERT,     // to the type `operand`
    OPERATION_REINTERPRET, // likewise, keeping its bits
    OPERATION_WIDEN,       // to 128 bits, of which `operand` is the upper half
    OPERATION_ABSOLUTE,
    OPERATION_CALL, // by running the location of the referred_die at `operand`
    // These go on at the operation with the index `operand`.
    OPERATION_JUMP,
    OPERATION_BRANCH, // unless the number that it pops is 0
    // These pop b, then a, and push `a op b`. Negation and complement are spelt with them too.
    OPERATION_ADD,
    OPERATION_SUBTRACT,
    OPERATION_MULTIPLY,
    OPERATION_DIVIDE, // signed
    OPERATION_AND,
    OPERATION_OR,
    OPERATION_XOR,
    OPERATION_SHIFT_LEFT,
    OPERATION_SHIFT_RIGHT,
    OPERATION_SHIFT_RIGHT_SIGNED,
    OPERATION_MODULO,
    OPERATION_COMPARE, // whether their order is among those in `operand`
};

enum { ORDER_LESS = 1, ORDER_EQUAL = 2, ORDER_GREATER = 4 };

struct operation {
    enum operation_kind kind;
    uint64_t operand;
};

// Its result is the top of the stack. With no operations, the result is not known.
struct expression {
    const struct operation *operations;
    size_t count;
};

enum part_kind {
    PART_MEMORY,   // lies at the address that `expression` gives
    PART_REGISTER, // lies in the register `dwarf_register`
    PART_VALUE,    // is the result of `expression`
    PART_BYTES,    // is `bytes`
    PART_POINTER,  // would point `offset` bytes into `target`, which is not in memory
    PART_MISSING,
};

struct location_part {
    enum part_kind kind;
    uint64_t size; // in bytes; 0 for the whole variable, except that PART_BYTES always has a size
    struct expression expression;
    unsigned dwarf_register;
    const uint8_t *bytes;
    uint32_t bit_size, bit_offset; // of a piece that is not just whole bytes; `size` is rounded up
    struct referred_die *target;
    uint64_t offset;
};

// Where a variable is while the program counter lies in [start, end). Its parts may cover less
// than the variable. A location that is not understood is left out as a whole.
struct location {
    uint64_t start, end;
    const struct location_part *parts;
    size_t part_count;
    // gcc numbers the line rows on one address, and calls them views. The location also holds at
    // `end` before `end_view`, and not at `start` before `start_view`.
    uint32_t start_view, end_view;
};

// In one part, at the address that its expression gives.
static inline bool location_is_in_memory(const struct location *location)
{
    return location->part_count == 1 && location->parts->kind == PART_MEMORY;
}

struct location_list {
    const struct location *locations;
    size_t count;
};

// The location that holds at this view of `address`, or NULL.
const struct location *location_at_view(const struct location_list *list, uint64_t address,
                                        uint32_t view);

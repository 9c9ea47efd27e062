// What an instruction writes to memory.
#pragma once
#include "tracer/cpu/instruction.h"
#include "tracer/probe/hook_tables.h"

enum store_kind {
    STORE_NONE, // or only the return address of a call
    STORE_PLAIN,
    STORE_CHANGES_ADDRESS, // it overwrites a register that its address is made of
    STORE_STRING,          // it moves on the register that holds its address, perhaps many times
    STORE_UNKNOWN,         // masked, scattered or the like; or a system call
};

struct store {
    enum store_kind kind;
    struct table_store place; // as the registers are behind it if it is plain, and else before it
    // It pushes a register that the function must preserve, or one with which clang only makes
    // room.
    bool saves_register;
};

struct store store_of(const struct instruction *instruction);

// A plain move. Vector registers count on from GENERAL_REGISTERS.
enum { MOVE_MEMORY = -1, MOVE_OTHER = -2 };

// Setting some bits of a register counts as a move of its other bytes to where they are.
struct data_move {
    int from, to;              // registers, or else one of the above
    struct table_store source; // for MOVE_MEMORY; always has the size
    uint8_t masked_bytes;      // a bit for each that is not moved whole
    bool is_masking;
    uint64_t writes; // a bit for each register that the instruction changes, move or not
};

struct data_move move_of(const struct instruction *instruction);

// The instructions that functions commonly begin with, which ctrace can carry out for a thread.
#pragma once
#include "tracer/cpu/registers.h"

struct opening {
    uint8_t length; // 0 for any other instruction
    bool pushes;
    uint8_t pushed;  // the register's DWARF number
    uint32_t growth; // of the stack
};

struct opening opening_decode(const uint8_t bytes[LONGEST_OPENING]);

// The return address of a function that has not run an instruction yet, or where that is stored.
struct entry_return {
    uint64_t address;
    bool is_in_memory;
};

struct entry_return opening_return(const struct registers *registers);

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

// Runs the small programs that locate a variable or a frame.
#pragma once
#include "tracer/probe/capture_state.h"

struct program_result {
    uint64_t address;
    uint64_t dimensions[MOST_DIMENSIONS];
    uint32_t dimension_count;
    uint32_t size; // of `bytes`; 0 if the variable lies at `address`
    uint8_t bytes[MOST_ASSEMBLED];
};

// Fails if the program is malformed or reads memory that is not there.
bool program_run(const struct capture *capture, table_ref program, struct program_result *result);

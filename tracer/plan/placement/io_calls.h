// The functions of the C and C++ libraries that do input or output, by name.
#pragma once
#include "tracer/plan/core/plan_types.h"
#include "tracer/probe/tables.h"

struct io_call {
    const char *name;
    bool prints;    // into the buffer of a FILE, which may be stdout
    uint8_t stream; // the register with that FILE; TABLE_ZERO if it is always stdout
};

// NULL for any other name, or none.
const struct io_call *io_call_named(const char *name);

// NULL if this call does no input or output.
const struct io_call *io_call_at(const struct function_plan *function,
                                 const struct instruction *call);

// A place at which a run makes events, with the variables that it shows there.
#pragma once
#include "values/variable.h"

// These numbers are part of the log's format.
enum visit_kind {
    VISIT_STEP,
    VISIT_CALL,   // its place is the function's declaration, and its variables the arguments
    VISIT_RETURN, // it has no place; its variable, if it has one, is the result
    VISIT_NONE,   // it only names where a block was freed, or a frame has returned
};

struct log_site {
    uint32_t index; // dense
    enum visit_kind kind;
    const char *path, *function; // either may be NULL
    uint32_t line, variable_count;
    const struct variable_spec *const *variables;
    const char *const *instructions;
    size_t instruction_count;
};

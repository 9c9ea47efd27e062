// Which inlined call each statement of gcc's optimised code belongs to. Many share an address, in
// the order of the source, while the ranges of the calls only tell whose instruction follows. So
// a statement's line tells its function, and that order tells which call of it.
#pragma once
#include "tracer/plan/core/plan_types.h"

// A line that is known to be in the function of this call.
struct known_line {
    const char *path;
    uint32_t line;
    const struct inlined_plan *call;
};

// A pass over the statements in order of address. Set `function`; the rest starts as zeros.
struct row_owners {
    const struct function_plan *function;
    VECTOR(struct known_line) lines;
    const struct inlined_plan *current; // of the latest statement
    uint32_t current_line;
    bool is_straight; // that statement always runs just before the next
};

enum row_role {
    ROW_STATEMENT,
    ROW_BEGINS_CALL,   // it stands for the head of the inlined function
    ROW_WITHOUT_OWNER, // its call cannot be determined
};

enum row_role row_owners_next(struct row_owners *owners, const struct line_row *row,
                              const struct inlined_plan **owner);
void row_owners_free(struct row_owners *owners);

// The owner of a row that has code. Some instructions of a caller lie in the ranges of its callee,
// so of the calls around the row, it is the one whose definition is the nearest above it.
const struct inlined_plan *row_owner_by_address(const struct function_plan *function,
                                                const struct line_row *row);

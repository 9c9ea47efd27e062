// Checks a trace against what CodeTracer accepts, and repairs one that was cut off.
//
// The rules in spelling.h, ordering.h, container.h and layout.h fill in an inspection.h, which
// repair.h acts on. This module runs them in turn.
#pragma once
#include "reader/check/findings.h"

// Over the trace and those of its children, after any repair.
struct check_totals {
    uint64_t traces, steps, faults;
    bool can_be_repaired; // some of the faults
};

// Fails only if there is no trace to check, or a repair cannot be written.
MUST_USE struct error *check_trace(const char *path, const struct check_options *options,
                                   struct check_totals *totals);

// Holds a trace against what CodeTracer accepts, and mends one that was cut off.
#pragma once
#include "base/error.h"
#include "model/run_facts.h"

#include <stdbool.h>
#include <stdint.h>

enum finding_kind {
    FINDING_FAULT,
    FINDING_NOTE, // worth knowing, but the trace is valid
    FINDING_REPAIR,
};

struct check_options {
    bool repair;
    // Hears each finding, as one line that names the file and the place.
    void (*report)(void *context, enum finding_kind kind, const char *message);
    // Hears of each trace that could be read, after any repair. May be NULL.
    void (*checked)(void *context, const char *path, const struct run_facts *facts);
    void *context;
    // For a repair: makes trace.ct from trace.json, and that first if it is to come `from_log`.
    // An `errnum` of 0 says that trace.json is not as ctrace wrote it.
    struct error *(*make_container)(const char *folder, bool from_log);
};

// Over the trace and those of its children, after any repair.
struct check_totals {
    uint64_t traces, steps, faults;
    bool can_be_repaired; // some of the faults
};

// Fails only if there is no trace to check, or a repair cannot be written.
MUST_USE struct error *check_trace(const char *path, const struct check_options *options,
                                   struct check_totals *totals);

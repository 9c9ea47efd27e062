// Reads all of a trace.ct, and holds it against the one form that ctrace writes.
#pragma once
#include "base/error.h"

#include <stdint.h>

struct container_counts {
    uint64_t paths, steps, calls;
};

// Returns the first fault.
MUST_USE struct error *container_inspect(const char *path, struct container_counts *counts);

// The --entry, --only, --skip and --watch that name nothing in any program or library of the run.
#pragma once
#include "base/near_names.h"
#include "tracer/plan/plan.h"

enum unmatched_kind {
    UNMATCHED_ENTRY,
    UNMATCHED_ONLY,
    UNMATCHED_SKIP,
    UNMATCHED_WATCH,
    UNMATCHED_WATCH_FILE, // the variable exists, but in another source file
    UNMATCHED_WATCH_LATE, // it exists, but no function was first called after its file was loaded
};

struct unmatched_pattern {
    enum unmatched_kind kind;
    const char *glob;
    struct near_names near; // whose names belong to the plan
};

typedef VECTOR(struct unmatched_pattern) unmatched_list;

// The caller frees the list. Without `has_traces`, no watched variable was recorded anyway.
unmatched_list unmatched_find(struct plan *plan, struct filter *filter, bool has_traces);

// Which steps are wanted.
#pragma once
#include "model/sink.h"
#include "run/run.h"

struct line_choice {
    const char *file; // the last components of a path, or all
    uint32_t line;
};

struct step_bound {
    uint64_t place;
    bool is_order; // the place is an event's `order`, not its `number`
};

// A step must pass each kind of filter that is set. The arrays must outlive the filter.
struct step_filter_options {
    const char *const *entries; // inside a call of any of these
    size_t entry_count;
    const struct line_choice *lines; // on any of these
    size_t line_count;
    bool has_range; // from `first` to `last`, both included
    struct step_bound first, last;
    uint32_t thread;      // in this one; 0 for any
    uint64_t fuel;        // no more than so many; 0 is no limit
    struct sink *watcher; // gets every event before it is judged; may be NULL
    // If set, the events are this run's latest, and the filter fetches the values that are needed.
    struct run *run;
};

// A sink that hands on only some steps, each with its input and output.
//
// A step that is kept lies under its callers: a call that was left out is told late, as `repeated`
// and with its own number. Whichever call was told gets its return. EVENT_GAP counts the steps left
// out, such calls among them, and may come before a thread's first call. Threads keep their
// numbers, so some may be missing.
#pragma once
#include "model/sink.h"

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
    uint64_t fuel;        // no more than so many; 0 is no limit
    struct sink *watcher; // hears every event before it is judged; may be NULL
};

// Finishing it finishes `next`, and fails if a filter matched nothing. It destroys no other sink.
struct sink *step_filter_create(const struct step_filter_options *options, struct sink *next);

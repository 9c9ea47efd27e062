// What the tracker is given and what it finds. tracker.h has its functions.
#pragma once
#include "tracer/plan/survey.h"
#include "tracer/record/frames/frame.h"

struct memory_error {
    const struct site *place;
    const struct site *made, *freed; // the block; either may be NULL
    char *text;                      // it starts with the place
};

struct tracker_options {
    struct plan *plan;
    struct inspector inspector;
    bool wants_whole;
    bool keeps_no_writes; // in the log
    // For tests: scans after so many visits, and reports a change that nothing explains.
    uint64_t check_every;
    void (*complain)(void *context, const char *message);
    void *context;
};

// The thread that has done something. Its owner sets the first two members.
struct running {
    uint32_t thread; // as the log knows it
    const frame_list *frames;
    uint64_t stamp; // of the latest change to a block that is sure to have come before
};

struct tracker_totals {
    uint64_t near_steps; // of a run that wanted the whole way
    const char *reason;  // for the first of them; it follows "as" in a message
    uint64_t error_count;
    struct memory_error first_error;
    uint64_t reported_errors; // each line's first
};

// Which calls a recorder records, and where it reports bad accesses.
#pragma once
#include <stdbool.h>
#include <stdint.h>

struct memory_error;

struct recorder_options {
    bool needs_entry;             // record only inside the functions that the plan calls entries
    uint64_t nth_from, nth_to;    // and only these outermost calls of them, counted from 1
    uint64_t earlier_entry_calls; // those that had ended when the process was forked
    // Hears of each line's first bad access. May be NULL.
    void (*report)(void *context, const struct memory_error *error);
    void *context;
};

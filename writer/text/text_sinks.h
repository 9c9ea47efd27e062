// The sinks that print a trace. None depends on the trace's length, so they also work live.
#pragma once
#include "model/sink.h"
#include "model/source_text.h"

#include <stdio.h>

enum detail { DETAIL_FLOW, DETAIL_CHANGES, DETAIL_ALL_VALUES };

struct text_options {
    FILE *out;
    struct source_text sources;
    enum detail detail;
    bool has_color;
    bool folds;             // leave out the middle of long loops and runs
    bool joins_output;      // gather single characters, which then come a few rows late
    bool ends_at_last_step; // behind a gap, no return of a late call is shown
    size_t width;           // of a row; 0 for the usual one
};

// Every step with its source line, calls, results, input, output and values.
struct sink *listing_create(const struct text_options *options);

// What a line changed shows only in the step behind it, which a filter may leave out. A listing
// behind a filter must therefore get all events through this sink, each before the filter does.
// It belongs to the listing, and needs no finishing.
struct sink *listing_watcher(struct sink *self);

// The calls alone, indented, with arguments and results.
struct sink *call_tree_create(const struct text_options *options);

// Each source file with the count of steps beside each line, or an object for each line that ran.
struct sink *line_counts_create(const struct text_options *options, bool as_json);

// Each function with its calls and steps, the busiest first.
struct sink *function_counts_create(const struct text_options *options, bool as_json);

// Hands `next`, which it takes over, only the calls down to this depth. Unless `notes` is NULL, it
// ends with a line there that counts the others.
struct sink *depth_limit_create(uint64_t most, struct sink *next, FILE *notes);

// One JSON object a line for each step. If threads are interleaved, an object waits for what its
// thread does before its next step.
struct sink *step_objects_create(FILE *out, bool calls_only, bool are_interleaved);

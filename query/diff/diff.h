// Where two runs part. See docs/history-and-diff.md. Whatever comes in twos is for the first run
// and the second.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "model/event.h"
#include "model/run_facts.h"
#include "query/step_place.h"
#include "run/run.h"

// A trace with one thread after another. The two inputs have a catalog each.
struct diff_input {
    struct error *(*next)(void *context, const struct event **event); // NULL at the end
    struct error *(*rewind)(void *context);                           // keeps the catalog
    void *context;
    struct source_text sources;
    struct run_facts facts;
    // If both inputs have one, they are read in place of `next`. Each has one thread.
    struct run *run;
};

enum finding_kind {
    FINDING_VALUE,
    FINDING_OUTPUT,
    FINDING_FLOW,
    FINDING_THREAD, // only one run has it
    FINDING_CUT,    // one trace stops early, although its run did not
    FINDING_ENDING,
    FINDING_KINDS,
};

enum { FINDING_STEPS = 5, FINDING_FRAMES = 10 };

struct finding {
    bool is_found;
    bool is_of_start; // FINDING_CUT: it is the start of a run that is missing
    uint32_t thread;
    uint64_t order;
    struct step_place places[2];  // the line that made the change or took the branch
    struct step_place next[2];    // FINDING_FLOW: where each went; no file if it returned
    struct buffer name, texts[2]; // safe to print

    unsigned side;                           // the run that the rest tells of
    struct step_place steps[FINDING_STEPS];  // those that led there, the oldest first
    struct step_place stack[FINDING_FRAMES]; // the innermost first
    size_t step_count, depth;
};

struct diff_result {
    struct finding findings[FINDING_KINDS]; // the first of each kind
    uint64_t steps;                         // that were compared
};

// `ignored` are names of variables, members, functions (for their results) or streams.
MUST_USE struct error *diff_runs(struct diff_input inputs[2], const char *const *ignored,
                                 size_t ignored_count, struct diff_result *result);
void diff_result_free(struct diff_result *result);

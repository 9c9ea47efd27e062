// What is compared, and how. Whatever comes in twos is for the first run and the second.
#pragma once
#include "base/error.h"
#include "model/event.h"
#include "model/run_facts.h"
#include "query/diff/survey.h"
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

struct diff_options {
    struct name_list ignored; // variables, members, functions (for their results) or streams
    bool goes_on;             // behind a different branch, from where the runs meet again
    bool lists_lines;         // alone: and compares nothing else
    // Two, which have read their runs and hold the scope. NULL will do without a scope and the
    // above.
    struct run_survey *surveys;
};

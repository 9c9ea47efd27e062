// The steps of a run that meet some conditions.
#pragma once
#include "query/expression/evaluate.h"
#include "query/search.h"
#include "query/step_filter.h"

struct find_match;

// All that is set must hold.
struct find_request {
    struct step_filter_options filters;
    const char *call;   // a glob; a line then is that of the function, or of its caller
    const char *output; // the step that prints its last byte is the one
    bool wants_errors;
    struct expr *condition;
    bool skips_calls; // a line's call counts only if the line has no steps of its own
    // So many matches are passed over, counted from the end if `is_backward`. Only one is reported
    // then.
    uint64_t skipped;
    bool is_backward, wants_one;
    bool needs_values; // the evaluator is to stand at each match that is reported
    struct search_progress progress;
    bool (*report)(void *context, const struct find_match *match); // false: no more
    void *context;
};

struct find_match {
    struct step_place place;
    uint32_t thread;
    bool is_call;
    const char *detail; // the output, the error or the result, safe to print; or NULL
};

struct find_totals {
    uint64_t matches;  // with those that were passed over
    uint64_t failures; // steps at which the condition has no value
    struct error *first_failure;
    struct error *advice; // there is no match, as the run has no such line or function
};

MUST_USE struct error *find_steps(struct evaluator *evaluator, const struct find_request *request,
                                  struct find_totals *ret);

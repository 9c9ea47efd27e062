// Which functions and lines the step filter's options name, and what to say when they name none.
#pragma once
#include "base/vector.h"
#include "query/step_filter_options.h"

struct seen_function {
    const struct function *function; // NULL if it has not been called
    bool is_entry;
};

struct seen_file {
    const struct source_file *file; // NULL if it has had no step
    bool is_named;
};

// Set `options`; the rest starts as zeros.
struct step_matcher {
    const struct step_filter_options *options;
    VECTOR(struct seen_function) functions; // by index
    VECTOR(struct seen_file) files;         // by index
    VECTOR(uint32_t) nearest_lines;         // for each choice, the closest line with a step, or 0
};

bool step_matcher_is_entry(struct step_matcher *matcher, const struct function *function);
bool step_matcher_has_line(struct step_matcher *matcher, const struct source_file *file,
                           uint32_t line);

// Fails, with advice, if an entry or a line has not been asked about.
MUST_USE struct error *step_matcher_check(struct step_matcher *matcher);

void step_matcher_free(struct step_matcher *matcher);

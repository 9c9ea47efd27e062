// What a first reading of one run, without values, tells the comparison: which lines it reached,
// and where its loops end.
#pragma once
#include "base/map.h"
#include "model/sink.h"
#include "query/diff/scope.h"
#include "query/step_place.h"

struct reached_line {
    struct step_place first; // its first visit within the scope; without a file if it has none
    uint32_t thread;         // of that visit
    const struct reached_line
        *previous; // its frame's line before that, or the calling one; or NULL
    uint64_t count;
    uint32_t loop_end; // the last line from which the run has come back to this one, or 0
    bool is_exclusive; // the other run never reached it; see exclusive_lines.h
};

struct surveyed_function {
    const struct function *function; // NULL if it has not been called
    struct map lines;                // struct reached_line
};

struct survey_frame {
    const struct function *function;
    struct reached_line *line;
    const struct source_file *file;
    uint32_t line_number;
    bool is_in_entry, is_in_scope;
};

typedef VECTOR(struct survey_frame) survey_stack;

struct run_survey {
    struct sink sink; // needs no finishing
    struct diff_scope scope;
    struct arena arena;
    VECTOR(struct surveyed_function) functions; // by index
    VECTOR(survey_stack) threads;               // by number
};

void run_survey_init(struct run_survey *survey, struct name_list entries, struct name_list skipped);
void run_survey_free(struct run_survey *survey);

// NULL if the run has never been there.
struct reached_line *run_survey_line(const struct run_survey *survey,
                                     const struct step_place *place);

// Fails, with near names, if an entry or a skipped pattern names no function of either run.
MUST_USE struct error *run_surveys_check_names(const struct run_survey surveys[2]);

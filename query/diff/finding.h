// What a comparison has found. Whatever comes in twos is for the first run and the second.
#pragma once
#include "base/buffer.h"
#include "query/diff/exclusive_lines.h"

enum finding_kind {
    FINDING_VALUE,
    FINDING_OUTPUT,
    FINDING_FLOW,
    FINDING_THREAD, // only one run has it
    FINDING_CUT,    // one trace stops early, although its run did not
    FINDING_ENDING,
    FINDING_MEMORY, // a bad access that only one run has made
    FINDING_KINDS,
};

enum { FINDING_STEPS = 5, FINDING_FRAMES = 10 };

struct finding {
    bool is_found;
    bool is_of_start; // FINDING_CUT: it is the start of a run that is missing
    enum finding_kind kind;
    uint32_t thread;
    uint64_t order;
    struct step_place places[2];  // the line that made the change or took the branch
    struct step_place next[2];    // FINDING_FLOW: where each went; no file if it returned, and no
                                  // function either if it makes no further call of an entry
    struct buffer name, texts[2]; // safe to print

    unsigned side;                           // the run that the rest tells of
    struct step_place steps[FINDING_STEPS];  // those that led there, the oldest first
    struct step_place stack[FINDING_FRAMES]; // the innermost first
    size_t step_count, depth;

    // These are only for a comparison that goes on.
    uint64_t count;    // of the findings on this line, in the first of them; else 0
    bool is_only_seen; // FINDING_VALUE: the places are where the runs met again, not what wrote it
    uint64_t latest_value; // with `count`: a hash of the name and step of the latest of them
    bool has_met;          // FINDING_FLOW: again, at these places; they have no file for a return
    struct step_place meeting[2];
    struct step_place exclusive; // the first line on the way there that only one run ever reaches
    unsigned exclusive_side;
    uint64_t new_lines; // how many such lines have their first visit on that way
};

struct diff_result {
    struct finding findings[FINDING_KINDS]; // the first of each kind
    VECTOR(struct finding) list; // in their place, the values, outputs and branches if it goes on
    line_list lines[2];          // that only this run reached; they belong to the surveys
    uint64_t steps;              // that were compared
    uint64_t values_end;         // the step of the first run from which values were not, or 0
};

void finding_free(struct finding *finding);

bool diff_has_findings(const struct diff_result *result);
void diff_result_free(struct diff_result *result);

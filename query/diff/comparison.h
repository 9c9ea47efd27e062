// What the two halves of the comparison share: diff.c keeps the runs in step, and checks.c looks at
// their values and output.
#pragma once
#include "base/map.h"
#include "query/diff/alignment.h"
#include "query/diff/quiet.h"
#include "query/diff/run_cursor.h"
#include "query/diff/value_difference.h"

struct comparison {
    struct run_cursor runs[2];
    struct source_text sources[2];
    struct value_judge judge;
    struct map alignments;              // by the indices of both functions
    const struct name *main_vectors[2]; // the first run's names for argv and envp
    struct diff_result *result;
    struct step_place end_places[2]; // of the first thread, if it has ended alike in both

    // For two runs. Times are those of the first.
    struct quiet_test quiet;
    uint64_t differed_at;   // when their facts last did
    uint64_t decodes_until; // as it takes long to go back for a frame's earlier values
};

// Whether a finding of this kind, if there were one now, would be the first.
bool comparison_wants(const struct comparison *self, enum finding_kind kind);
// Starts a finding, in place of any later one. `side` is the run whose steps and stack it gets.
struct finding *comparison_find(struct comparison *self, enum finding_kind kind,
                                const struct step_place places[2], unsigned side);

// Each is for when both runs have such an event next.
void check_arguments(struct comparison *self);
void check_variables(struct comparison *self);
void check_result(struct comparison *self);

void check_output(struct comparison *self);

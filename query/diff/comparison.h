// The state of a comparison, and the findings that it keeps: the first of each kind, or with --all
// a few of each line.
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
    const struct diff_options *options;
    struct diff_result *result;
    size_t outer_calls[2];           // those around the call of an entry that is being compared
    bool ends_in_entry;              // a thread has ended alike in both while it was compared
    struct step_place end_places[2]; // of the first thread, if it has ended alike in both

    // If it goes on.
    struct finding latest;          // not in the result's list yet
    struct text_map first_findings; // one more than the index in that list, by line and name
    uint64_t value_lines, noisy_steps;

    // For two runs. Times are those of the first.
    struct quiet_test quiet;
    uint64_t differed_at;   // when their facts last did
    uint64_t decodes_until; // as it takes long to go back for a frame's earlier values
};

// Whether a finding of this kind, if there were one now, would be kept.
bool comparison_wants(const struct comparison *self, enum finding_kind kind);
// Starts a finding, in place of any later one. `side` is the run whose steps and stack it gets.
struct finding *comparison_find(struct comparison *self, enum finding_kind kind,
                                const struct step_place places[2], unsigned side);

// Call this at the end: a finding is known to be complete only when the next one starts.
void comparison_keep_latest(struct comparison *self);
// The next events' values are decoded. After many differences, that is the last time.
void comparison_count_decoded(struct comparison *self);

// One run is about to go on alone, so the facts of some visits will not be compared.
static inline void comparison_note_unread(struct comparison *self)
{
    self->runs[0].has_unread_facts = self->quiet.has_differed = true;
}

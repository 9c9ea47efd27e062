// Which line of a function is which after an edit. Comments and spacing do not count.
#pragma once
#include "base/vector.h"
#include "query/step_place.h"

struct alignment {
    const struct function *functions[2];
    VECTOR(struct aligned_line {
        uint64_t hash;    // of its code; 0 if it has none
        uint32_t partner; // its line in the other version; 0 if it was edited, added or removed
        uint32_t gap;     // how many lines before it have a partner
    }) lines[2];          // from the function's declaration to its closing brace
};

struct alignment *alignment_create(const struct function *const functions[2],
                                   const struct source_text sources[2]);
void alignment_destroy(struct alignment *alignment);

// Whether the other version lacks the line.
bool alignment_is_edited(const struct alignment *alignment, unsigned side,
                         const struct step_place *place);

// Whether the lines are the same one, or one was edited into the other.
bool alignment_matches(const struct alignment *alignment, const struct source_text sources[2],
                       const struct step_place places[2]);

// The same, by the lines' numbers and the alignment alone: equal text elsewhere does not count.
bool alignment_is_same_line(const struct alignment *alignment, const struct step_place places[2]);

// Grows with the line, and is equal for the same line of both versions. 0 for one in another file.
uint32_t alignment_rank(const struct alignment *alignment, unsigned side,
                        const struct step_place *place);

// The line in the other version. It has no file if there is none.
struct step_place alignment_counterpart(const struct alignment *alignment, unsigned side,
                                        const struct step_place *place);

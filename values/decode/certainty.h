// Marks the values whose bytes are not certain at the step that is shown.
#pragma once
#include "values/decode/reader.h"

// The value has been read from bytes of this certainty.
void certainty_mark(struct value_reader *reader, enum certainty certainty, struct value *value);

// A text lies at the address, and `has_nul` behind it. What was never seen of it is cut.
void certainty_mark_text(struct value_reader *reader, uint64_t address, bool has_nul,
                         struct value *text);

// The last elements of a sequence count as cut if they were never seen.
void certainty_cut_unrecorded(const struct value_reader *reader, struct value *sequence);

// If all parts of a struct or a sequence were only last seen, or never, the whole takes that mark
// in their place.
void certainty_mark_whole(struct value_reader *reader, struct value *whole);

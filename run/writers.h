// Which line has last written some bytes, as far as a reader still knows. It knows all about the
// changes of the latest visit, and of earlier ones what a small table holds.
#pragma once
#include "run/replay.h"

// All zeros is a new one. It keeps nothing until it has first been asked.
struct writers {
    struct kept_write *table;
    uint64_t count, valid_from; // of the changes
};

// Call it after each visit.
void writers_note_visit(struct writers *self, const struct replay *replay);
void writers_forget(struct writers *self);

// All zeros if none is known.
struct found_change {
    uint64_t order;             // among all changes
    struct write_origin origin; // it has no line if the change was only seen
};

struct found_change writers_find(struct writers *self, const struct replay *replay,
                                 uint64_t address, uint64_t size);

void writers_free(struct writers *self);

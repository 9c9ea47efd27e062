// Finds the values that entry_notes.h has noted for an open call.
#pragma once

#include "tracer/probe/capture_state.h"

// Where the note of the frame is, or would go. In the deepest calls, each takes the last place.
static inline uint64_t entry_note_index(const struct thread_notes *notes, uint64_t cfa)
{
    uint64_t low = 0, high = smaller(notes->entry_count, NOTED_ENTRIES - 1);
    while (low < high) {
        uint64_t middle = (low + high) / 2;
        if (notes->entries[middle].cfa > cfa)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline bool entry_is_noted(const struct thread_notes *notes, uint64_t place, uint64_t cfa,
                                  table_ref entry)
{
    return place < notes->entry_count && notes->entries[place].cfa == cfa &&
           notes->entries[place].entry == entry;
}

// For the frame that is being captured. Fails if its entry was not seen, or is no longer noted.
bool entry_lookup(const struct capture *capture, table_ref entry, uint8_t index, uint64_t *value);
